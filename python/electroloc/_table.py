"""A table of results."""

import html
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._extras import require

if TYPE_CHECKING:
    import pandas

ROWS_SHOWN = 5


class Table(dict[str, NDArray[Any]]):
    """The columns of a CSV file as numpy arrays, by heading.

    Numbers are floats, with NaN for an empty cell and an infinity for an unbounded end. Flags such
    as `guaranteed` are booleans. Names are Python strings, and empty where nothing is proven.

    Attributes:
        stamps: The exact time of each row as `datetime64[ns]`, since a float holds a present-day
            time only to 0.2 microseconds. It is None for a table with no times.
    """

    def __init__(self, columns: Mapping[str, NDArray[Any]], stamps: NDArray[np.datetime64] | None = None) -> None:
        super().__init__(columns)
        self.stamps = stamps

    @property
    def rows(self) -> int:
        """How many rows it has. As for any dict, `len` counts its keys."""
        return len(next(iter(self.values()), ()))

    def to_pandas(self, *, by_time: bool = False) -> "pandas.DataFrame":
        """The table as a data frame. With `by_time`, its index is the exact `stamps`, in UTC."""
        pandas = require("pandas", extra="pandas")
        if by_time and self.stamps is None:
            raise ValueError("this table has no times")
        frame = pandas.DataFrame(dict(self))
        return frame.set_axis(pandas.DatetimeIndex(self.stamps, tz="UTC")) if by_time else frame

    def __repr__(self) -> str:
        return f"<Table of {self.rows} rows: {', '.join(self)}>"

    def _repr_pretty_(self, printer: Any, _is_cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> str:
        shown = [[str(values[row]) for values in self.values()] for row in range(min(self.rows, ROWS_SHOWN))]
        head = "".join(f"<th>{html.escape(heading)}</th>" for heading in self)
        body = "".join("<tr>" + "".join(f"<td>{html.escape(cell)}</td>" for cell in row) + "</tr>" for row in shown)
        return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table><p>{self.rows} rows</p>"
