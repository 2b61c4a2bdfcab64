"""A result from above, in matplotlib."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._extras import require
from ._table import Table

# Past this many, runs of an explorer's boxes are drawn as their hull, so that none is left out.
MOST_BOXES = 4000
NOT_GUARANTEED = "#e74c3c"
# matplotlib's usual colours, without the red.
COLOURS = ["C0", "C1", "C2", "C4", "C5", "C6", "C8", "C9"]
MARKERS = ".x+1"


def draw(ax: Any, poses: Mapping[str, Table], landmarks: Table, samples: Mapping[str, Table]) -> Any:
    """Draws on these axes, or on new ones, and returns them."""
    colors = require("matplotlib.colors", extra="plot")
    if ax is None:
        _, ax = require("matplotlib.pyplot", extra="plot").subplots(figsize=(8, 6), layout="constrained")
    unbounded = 0
    for number, (name, table) in enumerate(poses.items()):
        colour, boxes = COLOURS[number % len(COLOURS)], _boxes(table)
        is_bounded = np.isfinite(boxes).all(axis=1)
        unbounded += int((~is_bounded).sum())
        # Opaque, since hundreds of boxes overlap.
        pale = 0.7 + 0.3 * np.array(colors.to_rgb(colour))
        _add(ax, _hulls(boxes, is_bounded & table["guaranteed"]), facecolor=pale, zorder=1)
        doubtful = _hulls(boxes, is_bounded & ~table["guaranteed"])
        _add(ax, doubtful, facecolor=NOT_GUARANTEED, zorder=1.5, label=f"{name}, not guaranteed")
        ax.plot(table["x"], table["y"], color=colour, linewidth=1, label=name)
    marks = _boxes(landmarks)
    _add(ax, marks[np.isfinite(marks).all(axis=1)], facecolor="none", edgecolor="black", zorder=3, label="landmarks")
    for number, (name, table) in enumerate(samples.items()):
        ax.plot(table["x"], table["y"], MARKERS[number % len(MARKERS)], color="0.2", markersize=3, label=name)
    if unbounded:
        ax.set_title(f"{unbounded} unbounded enclosures are not drawn", fontsize="medium")
    ax.set(xlabel="x (m)", ylabel="y (m)")
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small")
    return ax


def _boxes(table: Table) -> NDArray[np.float64]:
    return np.column_stack([table[heading] for heading in ("x_min", "y_min", "x_max", "y_max")])


def _hulls(boxes: NDArray[np.float64], is_drawn: NDArray[np.bool_]) -> NDArray[np.float64]:
    rows = np.flatnonzero(is_drawn)
    if len(rows) <= MOST_BOXES:
        return boxes[rows]
    is_first = np.diff(rows, prepend=-2) > 1
    is_first[:: -(-len(rows) // MOST_BOXES)] = True
    starts = np.flatnonzero(is_first)
    return np.hstack([np.minimum.reduceat(boxes[rows, :2], starts), np.maximum.reduceat(boxes[rows, 2:], starts)])


def _add(ax: Any, boxes: NDArray[np.float64], **style: Any) -> None:
    if len(boxes):
        corners = boxes[:, [[0, 1], [2, 1], [2, 3], [0, 3]]]
        ax.add_collection(require("matplotlib.collections", extra="plot").PolyCollection(corners, **style))
