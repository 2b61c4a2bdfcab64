"""The CSV files that the engine writes, as tables."""

import csv
import io
import itertools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _cells
from ._table import Table

NAMES = {"id", "target", "sensor", "state", "kind", "explorer", "zone"}
FLAGS = {"guaranteed", "outlier", "set_aside"}
# In a table of samples, the user's own columns end here.
SAMPLE_TIME = "mission_time"
# The engine's limit for a row.
LONGEST_CELL = 1 << 20
# Rows are parsed so many at a time, which bounds the memory that their text takes.
BLOCK = 20_000
# No leading zero and no bare exponent, since `007` and `12e3` are more likely names.
WHOLE = re.compile(r"-?(0|[1-9][0-9]*)")
NUMBER = re.compile(
    r"|NaN|nan|-?inf|-?(0|[1-9][0-9]{0,14}|(0|[1-9][0-9]*)\.[0-9]+([eE][-+]?[0-9]+)?|[0-9][eE][-+][0-9]+)"
)
NOT_A_TIME = np.iinfo(np.int64).min


def read_result(data: bytes) -> Table:
    """A file of results."""
    headings, rows = _open(data)
    own = headings.index(SAMPLE_TIME) if SAMPLE_TIME in headings else 0
    time = next((headings.index(name) for name in (SAMPLE_TIME, "time") if name in headings), None)
    parts: list[list[NDArray[Any]]] = [[] for _ in headings]
    stamps = []
    while True:
        block = list(itertools.islice(rows, BLOCK))
        columns = list(zip(*block, strict=True)) or [()] * len(headings)
        for position, (heading, cells) in enumerate(zip(headings, columns, strict=True)):
            parts[position].append(_text(cells) if position < own else _typed(heading, cells))
        if time is not None:
            stamps.append(_nanoseconds(columns[time]).view("datetime64[ns]"))
        if len(block) < BLOCK:
            break
    arrays = [np.concatenate(part) for part in parts]
    arrays[:own] = [_inferred(array.tolist()) for array in arrays[:own]]
    return Table(dict(zip(_distinct(headings), arrays, strict=True)), np.concatenate(stamps) if stamps else None)


def read_log(data: bytes) -> Table:
    """A file of the simulator, such that the engine reads the table as it would the file."""
    headings, rows = _open(data)
    columns = list(zip(*rows, strict=True)) or [()] * len(headings)
    table = Table({})
    for heading, cells in zip(headings, columns, strict=True):
        values = _text(cells) if heading in NAMES else _floats(cells)
        if heading == "time":
            exact = _nanoseconds(cells)
            table.stamps = exact.view("datetime64[ns]")
            if any(_cells.of_float(value) != cell for value, cell in zip(values.tolist(), cells, strict=True)):
                values = exact.view("timedelta64[ns]")
        elif heading not in NAMES and "" in cells:
            values = np.where(_text(cells) == "", _text([None]), values)
        table[heading] = values
    return table


def _open(data: bytes) -> tuple[list[str], Any]:
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_CELL))
    rows = csv.reader(io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline=""))
    return next(rows), rows


def _typed(heading: str, cells: Sequence[str]) -> NDArray[Any]:
    if heading in NAMES:
        return _text(cells)
    return _floats(cells) != 0 if heading in FLAGS else _floats(cells)


def _inferred(cells: Sequence[str]) -> NDArray[Any]:
    """Numbers if they all plainly are, and otherwise the text as it was."""
    if cells and all(map(WHOLE.fullmatch, cells)):
        try:
            return np.array(list(map(int, cells)), dtype=np.int64)
        except (OverflowError, ValueError):
            return _text(cells)
    return _floats(cells) if any(cells) and all(map(NUMBER.fullmatch, cells)) else _text(cells)


def _text(cells: Sequence[str | None]) -> NDArray[np.object_]:
    return np.array(cells, dtype=object)


def _floats(cells: Sequence[str]) -> NDArray[np.float64]:
    filled = [cell or "nan" for cell in cells] if "" in cells else cells
    return np.fromiter(map(float, filled), np.float64, len(cells))


def _nanoseconds(cells: Sequence[str]) -> NDArray[np.int64]:
    return np.array([_cells.nanoseconds(cell) if cell else NOT_A_TIME for cell in cells], dtype=np.int64)


def _distinct(headings: list[str]) -> list[str]:
    """A heading that a table of samples repeats becomes `note.1`, as in pandas."""
    names: list[str] = []
    for heading in headings:
        numbered = (f"{heading}.{number}" for number in itertools.count(1))
        names.append(heading if heading not in names else next(n for n in numbered if n not in names + headings))
    return names
