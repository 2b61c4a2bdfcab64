"""What the pictures share: colours, type, and the ways to draw a box, a track and a label."""

import io
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import matplotlib
from command import Box, Point
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

# Okabe and Ito's colours, which stay apart under every common colour blindness.
BLUE = "#0072b2"
RED = "#d55e00"
GREEN = "#009e73"
BLACK = "#000000"
GREY = "#666666"

WIDTH_INCHES = 800 / 96
"""A browser shows this as 800 pixels."""


def apply() -> None:
    matplotlib.rcdefaults()
    matplotlib.rcParams.update(
        {
            "font.size": 10.5,
            "axes.titlesize": 11,
            "axes.edgecolor": GREY,
            "axes.labelcolor": GREY,
            "xtick.color": GREY,
            "ytick.color": GREY,
            "figure.titlesize": 12.5,
            "figure.titleweight": "bold",
            "legend.frameon": False,
            # Without a salt, the ids in an SVG file are random.
            "svg.hashsalt": "electroloc",
        }
    )


def new_figure(title: str, height_inches: float) -> Figure:
    figure = Figure(figsize=(WIDTH_INCHES, height_inches), layout="compressed")
    figure.get_layout_engine().set(w_pad=0.08, h_pad=0.08)
    figure.suptitle(title)
    return figure


def as_map(axes: Axes, view: Box) -> None:
    axes.set(xlim=(view.x_min, view.x_max), ylim=(view.y_min, view.y_max), aspect="equal")
    axes.set(xlabel="east (m)", ylabel="north (m)")
    axes.locator_params(steps=[1, 2, 5, 10])
    axes.label_outer()


def two_maps(figure: Figure, view: Box) -> list[Axes]:
    """Side by side, at one scale."""
    maps = list(figure.subplots(1, 2, sharey=True))
    for axes in maps:
        as_map(axes, view)
    return maps


def view_around(boxes: Iterable[Box], margin: float) -> Box:
    x_min, x_max, y_min, y_max = zip(*boxes, strict=True)
    return Box(min(x_min) - margin, max(x_max) + margin, min(y_min) - margin, max(y_max) + margin)


def draw_boxes(axes: Axes, boxes: Iterable[Box], colour: str = BLUE, opacity: float = 0.15, **look: Any) -> None:
    for box in boxes:
        sides = box.x_max - box.x_min, box.y_max - box.y_min
        axes.add_patch(Rectangle((box.x_min, box.y_min), *sides, fc=to_rgba(colour, opacity), ec=colour, **look))


def draw_track(axes: Axes, points: Iterable[Point], colour: str = BLACK, **look: Any) -> None:
    axes.plot(*zip(*points, strict=True), color=colour, **{"linewidth": 1.1, **look})


def draw_points(
    axes: Axes, points: Iterable[Point], marker: str, size: float, colour: str = BLACK, **look: Any
) -> None:
    axes.plot(*zip(*points, strict=True), linestyle="none", marker=marker, markersize=size, color=colour, **look)


def point_out(axes: Axes, text: str, target: Point, text_at: Point, colour: str = BLACK) -> None:
    arrow = {"arrowstyle": "->", "color": colour, "linewidth": 0.9}
    axes.annotate(text, target, text_at, color=colour, ha="center", va="center", arrowprops=arrow)


def add_legend(figure: Figure, columns: int = 4) -> None:
    """Below the picture, with each label once."""
    handles = {}
    for axes in figure.axes:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            handles[label] = handle
    figure.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=columns, columnspacing=1.5)


def save(figure: Figure, file: Path) -> None:
    svg = io.StringIO()
    figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None, "Title": figure.get_suptitle()})
    file.write_text(compact(svg.getvalue()), encoding="utf-8")


def compact(svg: str) -> str:
    """Without indentation, and with each path on one line and rounded to a hundredth of a point."""

    def compact_path(path: re.Match[str]) -> str:
        rounded = re.sub(r"\d+\.\d+", lambda number: f"{round(float(number[0]), 2):g}", path[1])
        return f' d="{" ".join(rounded.split())}"'

    return re.sub(r"(?m)^ +", "", re.sub(r' d="([^"]*)"', compact_path, svg))
