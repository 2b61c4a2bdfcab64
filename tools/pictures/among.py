"""Two explorers' boxes before and after three among constraints, for docs/concepts/methods.md."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import style
import yaml
from command import CHECKOUT, Box, Electroloc, Point, Unfit, require_inside
from matplotlib.axes import Axes
from matplotlib.figure import Figure

PROBLEM = CHECKOUT / "config/problems/three_beacons.yaml"
GRID_STEP = 0.25
EXPLORER_COLOURS = style.BLUE, style.RED


@dataclass(frozen=True)
class Beacon:
    region: Box
    feels_someone: bool

    def agrees_with(self, explorers: tuple[Point, ...]) -> bool:
        return any(map(self.region.holds, explorers)) == self.feels_someone


def box_from(intervals: list[list[float]]) -> Box:
    return Box(*intervals[0], *intervals[1])


def grid_in(box: Box) -> Iterator[Point]:
    for column in range(int((box.x_max - box.x_min) / GRID_STEP) + 1):
        for row in range(int((box.y_max - box.y_min) / GRID_STEP) + 1):
            yield Point(box.x_min + column * GRID_STEP, box.y_min + row * GRID_STEP)


def require_solutions_kept(beacons: list[Beacon], before: list[Box], after: list[Box]) -> None:
    """A problem file has no one truth: any placement that agrees with the beacons may be it."""
    placements = itertools.product(*map(grid_in, before))
    solutions = [places for places in placements if all(beacon.agrees_with(places) for beacon in beacons)]
    if not solutions:
        raise Unfit("no placement on the grid agrees with the beacons")
    for places in solutions:
        for place, box in zip(places, after, strict=True):
            require_inside(place, box, "a placement that agrees with the beacons")


def draw_beacons(axes: Axes, beacons: list[Beacon]) -> None:
    for number, beacon in enumerate(beacons, 1):
        region = beacon.region
        if beacon.feels_someone:
            style.draw_boxes(axes, [region], style.GREEN, 0.12, linestyle="--")
            text, colour = "at least one here", style.GREEN
        else:
            style.draw_boxes(axes, [region], style.GREY, 0, linestyle="--", hatch="//", hatchcolor="#cccccc")
            text, colour = "none here", style.GREY
        below = region.y_min == min(other.region.y_min for other in beacons)
        y, alignment = (region.y_min - 0.1, "top") if below else (region.y_max + 0.1, "bottom")
        axes.text(region.centre.x, y, f"beacon {number}:\n{text}", color=colour, ha="center", va=alignment)


def draw(electroloc: Electroloc) -> Figure:
    problem = yaml.safe_load(PROBLEM.read_text())
    beacons = [Beacon(box_from(among["in"]), among["count"] != 0) for among in problem["constraints"]]
    domains = electroloc.filter(PROBLEM)["domains"]
    before = [box_from(intervals) for intervals in problem["variables"].values()]
    after = [box_from(domains[name]) for name in problem["variables"]]
    require_solutions_kept(beacons, before, after)

    figure = style.new_figure("Beacons locate explorers that they cannot tell apart", 5.6)
    titles = "Before: either could be at beacon 1 or 3", "After: only one way fits all three beacons"
    maps = style.two_maps(figure, Box(-0.9, 9.9, -1.4, 10.4))
    for axes, boxes, title in zip(maps, (before, after), titles, strict=True):
        axes.set_title(title)
        draw_beacons(axes, beacons)
        for number, (box, colour) in enumerate(zip(boxes, EXPLORER_COLOURS, strict=True), 1):
            style.draw_boxes(axes, [box], colour, 0.2, linewidth=2, label=f"where explorer {number} can be")
    overlap = Point(after[1].x_max - 0.5, after[1].y_max - 0.8)
    style.point_out(maps[1], "ruled out too, but a\nbox has no notches", overlap, Point(7.4, 2.2), style.GREY)
    style.add_legend(figure)
    return figure
