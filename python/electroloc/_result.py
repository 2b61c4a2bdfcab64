"""The result of a solve."""

import json
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from . import _plot, _view
from ._reading import SAMPLE_TIME, read_result
from ._table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SUMMARY, REPORT = "summary.json", "report.html"
OF_THE_MISSION = ["landmarks", "coverage", "water", "objects", "guard"]


class Result:
    """What `solve` found. It holds the command's files in memory, and reads each table when it is first used.

    Bounds are those of the files: they have six decimals, and are rounded outward.

    Attributes:
        summary: `summary.json`.
        contradiction: Where the measurements contradict their bounds and what would clear that, or None.
        text: What the command printed.
        files: The content of each result file, by name.
    """

    def __init__(
        self,
        files: dict[str, bytes],
        text: str,
        contradiction: str | None,
        own_columns: Mapping[str, Sequence[NDArray[Any]]],
    ) -> None:
        self.summary: dict[str, Any] = json.loads(files[SUMMARY])
        self.contradiction = contradiction
        self.text = text
        self.files = files
        # Of the tables of samples that were given in memory.
        self._own_columns = own_columns
        self._explorers: list[str] = [explorer["name"] for explorer in self.summary["explorers"]]

    @property
    def guaranteed(self) -> bool:
        """False if the measurements contradict their bounds. The column of that name says for which rows."""
        return bool(self.summary["guaranteed"])

    @property
    def warnings(self) -> list[str]:
        """What looked odd in the input, and why a map may say little."""
        return list(self.summary["warnings"])

    @cached_property
    def poses(self) -> dict[str, Table]:
        """By explorer, a row for each odometry row: `time`, the estimate `x`, `y`, ..., and `x_min`, `x_max`, ..."""
        return {name: read_result(self.files[f"{name}.csv"]) for name in self._explorers}

    @cached_property
    def detections(self) -> dict[str, Table]:
        """By explorer, a row for each detection in input order: `time`, `target`, a box and `outlier`."""
        return self._of_explorers("detections")

    @cached_property
    def fixes(self) -> dict[str, Table]:
        """By explorer, a row for each position fix in time order, with its `sensor` and `outlier`."""
        return self._of_explorers("fixes")

    @cached_property
    def samples(self) -> dict[str, Table]:
        """By `<explorer>_<name>`, each table of samples in input order, with the place and the box of each row.

        A table from memory keeps its own columns as they were, but for dates with a zone, which are in UTC.
        Those of a file are numbers where every cell plainly is one, and otherwise text, as `007` is.
        """
        others = {f"{name}{ending}" for name in self._explorers for ending in ("", "_detections", "_fixes")}
        stems = [name.removesuffix(".csv") for name in self.files if name.endswith(".csv")]
        return {stem: self._placed(stem) for stem in stems if stem not in others and stem not in OF_THE_MISSION}

    @cached_property
    def landmarks(self) -> Table:
        """`id` and a box. Each row holds a real landmark, and no two rows the same one."""
        return read_result(self.files["landmarks.csv"])

    @cached_property
    def coverage(self) -> Table | None:
        """With a `reach`: boxes whose `state` is searched, missed or unsure."""
        return self._table("coverage")

    @cached_property
    def water(self) -> Table | None:
        """With an explorer's own `current`: boxes, and what is known of the water in each."""
        return self._table("water")

    @cached_property
    def objects(self) -> Table | None:
        """With an explorer's own `current`: boxes that hold an object or touch a wall."""
        return self._table("objects")

    @cached_property
    def guard(self) -> Table | None:
        """With a `guard`: when each limit was kept."""
        return self._table("guard")

    @property
    def report(self) -> str:
        """`report.html`, a page that needs no other file."""
        return self.files[REPORT].decode()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the mission from above with matplotlib: enclosures, estimates, landmarks and samples.

        Args:
            ax: Where to draw. The default is a new figure.
        """
        return _plot.draw(ax, self.poses, self.landmarks, self.samples)

    def __repr__(self) -> str:
        return "\n".join(filter(None, [self.text, self.contradiction]))

    def _repr_html_(self) -> str:
        return _view.of_result(self.text, self.contradiction, self.report)

    def _table(self, stem: str) -> Table | None:
        # An explorer may have the name of a table that this mission does not have.
        data = None if stem in self._explorers else self.files.get(f"{stem}.csv")
        return None if data is None else read_result(data)

    def _of_explorers(self, kind: str) -> dict[str, Table]:
        tables = {name: self._table(f"{name}_{kind}") for name in self._explorers}
        return {name: table for name, table in tables.items() if table is not None}

    def _placed(self, stem: str) -> Table:
        table, own = read_result(self.files[f"{stem}.csv"]), self._own_columns.get(stem, [])
        # The engine passes over a row that repeats the header, and then the rows no longer line up.
        if len(own) == list(table).index(SAMPLE_TIME) and all(len(values) == table.rows for values in own):
            table.update(zip(list(table), own, strict=False))
        return table
