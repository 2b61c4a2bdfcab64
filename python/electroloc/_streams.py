"""Tables in memory, as the CSV text that the engine reads."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _cells, _precision
from ._arrays import is_frame
from ._errors import InputError
from ._headings import TIME_HEADINGS, Headings, Kind

# Rows are turned into text so many at a time, which bounds the memory and the wait for Ctrl-C.
BLOCK = 20_000
NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^[\s#%/]|\s$')
LINE_BREAK = re.compile(r"\r\r\n|\r\n|\r|\n")


def is_table(value: object) -> bool:
    """Whether it can be nothing but a table: a data frame, or a structured array."""
    return is_frame(value) or (isinstance(value, np.ndarray) and value.dtype.names is not None)


def is_list_of_headings(naming: object) -> bool:
    """Whether `columns` gives the headings of a plain array."""
    return isinstance(naming, list | tuple) or (isinstance(naming, np.ndarray) and naming.ndim > 0)


@dataclass(frozen=True)
class Column:
    """The values under one heading."""

    heading: str
    values: NDArray[Any]
    # The values are dates in UTC, of a column that had a zone.
    is_utc: bool = False

    def cells(self, rows: slice, of_duration: Callable[[_cells.Duration], str]) -> list[str]:
        """A missing number is NaN, a loss of lock. Only None and "" are empty cells, over which a velocity holds."""
        values, kind = self.values[rows], self.values.dtype.kind
        if kind == "M" and not np.ma.isMaskedArray(values):
            return _cells.of_dates(values, self.is_utc)
        if kind == "f" and values.itemsize <= 8 and not np.ma.isMaskedArray(values):
            return list(map(_cells.of_float, values.tolist()))
        return ["" if value is None else _quoted(_cells.of_value(value, of_duration)) for value in values]

    def has_durations(self) -> bool:
        """Whether any of its values is one."""
        if self.values.dtype.kind == "O":
            return any(isinstance(value, _cells.Duration) for value in self.values)
        return bool(self.values.dtype.kind == "m")


class Stream:
    """A table in memory, and the key that it stands under. `naming` is the `columns` beside it."""

    def __init__(self, key: str, table: object, naming: Any = None, *, is_of_samples: bool = False) -> None:
        self.key = key
        self.columns = list(self._columns_of(table, list(naming) if is_list_of_headings(naming) else None))
        self._check()
        self._headings = Headings([column.heading for column in self.columns], naming)
        for column in self.columns:
            self._check_values(column, is_of_samples)
        # For each row whose cells have line breaks: its position, and how many.
        self._breaks: list[tuple[int, int]] = []

    def text(self) -> Iterator[str]:
        """The CSV file, in pieces."""
        self._breaks.clear()
        yield ",".join(_quoted(LINE_BREAK.sub(" ", column.heading)) for column in self.columns) + "\n"
        for start in range(0, len(self.columns[0].values), BLOCK):
            cells = [self._cells_of(column, slice(start, start + BLOCK)) for column in self.columns]
            # The engine would pass over a row that is all empty.
            nothing = _cells.MISSING + "," * (len(cells) - 1)
            lines = [",".join(row) if any(row) else nothing for row in zip(*cells, strict=True)]
            broken = ((row, line) for row, line in enumerate(lines, start) if "\n" in line or "\r" in line)
            self._breaks += [(row, len(LINE_BREAK.findall(line))) for row, line in broken]
            yield "\n".join(lines) + "\n"

    def place(self, line: int | None) -> str:
        """The key, and the row on a line of the file. Rows count from zero, as `iloc` does."""
        if line is None or line < 2:
            return self.key
        row = line - 2
        for broken, breaks in self._breaks:
            row -= min(breaks, max(row - broken, 0))
        return f"{self.key}, row {row}"

    def _error(self, cause: str) -> InputError:
        return InputError(f"{self.key}: {cause}")

    def _cells_of(self, column: Column, rows: slice) -> list[str]:
        of_duration = self._form_of_durations(column.heading)
        try:
            return column.cells(rows, of_duration)
        except TypeError:
            for row in range(*rows.indices(len(column.values))):
                try:
                    column.cells(slice(row, row + 1), of_duration)
                except TypeError as error:
                    raise InputError(f"{self.key}, row {row}: in the column `{column.heading}`, {error}") from None
            raise

    def _form_of_durations(self, heading: str) -> Callable[[_cells.Duration], str]:
        """Only a bare number can be scaled by a unit, so it goes only where there can be none."""
        if self._headings.is_in_seconds(heading):
            return _cells.as_seconds
        return _cells.as_instant if Kind.TIME in self._headings.kinds(heading) else _cells.as_period

    def _columns_of(self, table: Any, headings: Sequence[object] | None) -> Iterator[Column]:
        if headings is not None:
            yield from self._named(table, headings)
        elif is_frame(table):
            yield from _index_of(table)
            for position, heading in enumerate(table.columns):
                yield _column(heading, table.iloc[:, position] if hasattr(table, "iloc") else table[heading])
        elif is_table(table):
            yield from (_column(heading, table[heading]) for heading in table.dtype.names)
        elif isinstance(table, Mapping):
            # pandas would pair their rows by index, and arrays pair by position.
            indexes = [values.index for values in table.values() if hasattr(values, "iloc")]
            if not all(index.equals(indexes[0]) for index in indexes):
                raise self._error("its series have different indexes: make a frame of them, or give `.to_numpy()`")
            yield from (_column(heading, values) for heading, values in table.items())
        elif isinstance(table, np.ndarray | list | tuple):
            raise self._error('this array has no headings: name them beside it, as in "columns": ["time", "vx", "vy"]')
        else:
            found = type(table).__name__
            raise self._error(f"expected a path, a data frame, a structured array or a dict of arrays, found {found}")

    def _named(self, table: object, headings: Sequence[object]) -> Iterator[Column]:
        if is_table(table) or isinstance(table, Mapping):
            raise self._error("this table has headings, so `columns` is a dict, as in {'vx': 'surge'}")
        rows = _arrays.of_rows(table)
        if rows.ndim != 2 or rows.shape[1] != len(headings):
            raise self._error(f"`columns` needs an array of shape (rows, {len(headings)}), found {rows.shape}")
        return (Column(str(heading), rows[:, position]) for position, heading in enumerate(headings))

    def _check(self) -> None:
        if not self.columns:
            raise self._error("this table has no columns")
        first, seen = self.columns[0], set()
        for column in self.columns:
            heading, values = column.heading, column.values
            if values.ndim != 1:
                raise self._error(f"the column `{heading}` needs one value a row, and has the shape {values.shape}")
            if len(values) != len(first.values):
                lengths = f"`{heading}` has {len(values)} rows, and `{first.heading}` has {len(first.values)}"
                raise self._error(f"the column {lengths}")
            if heading in seen:
                raise self._error(f"two columns have the heading `{heading}`")
            seen.add(heading)

    def _check_values(self, column: Column, is_of_samples: bool) -> None:
        for kind in self._headings.kinds(column.heading):
            # The other columns of samples are only copied.
            if kind is Kind.TIME or not is_of_samples:
                scale = self._headings.scale(kind)
                _precision.check(column.values, kind, f"{self.key}: the column `{column.heading}`", scale)
                if kind is Kind.TIME and scale != 1 and column.has_durations():
                    raise self._error("durations have a unit of their own: leave `scale` out of `columns`")


def _index_of(frame: Any) -> Iterator[Column]:
    """The levels of a frame's index that have a name, or that are its only times."""
    if not hasattr(frame, "index"):
        return
    headings = {str(heading).lower() for heading in frame.columns}
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if name is None and values.dtype.kind in "Mm" and not headings & TIME_HEADINGS:
            yield _column("time", values)
        elif name is not None and name not in frame.columns:
            yield _column(name, values)


def _column(heading: object, values: Any) -> Column:
    return Column(str(heading), _arrays.of_column(values), _arrays.has_zone(values))


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if NEEDS_QUOTES.search(text) else text
