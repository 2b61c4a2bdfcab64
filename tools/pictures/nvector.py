"""The boxes of unnamed detections, before and after the constraint that there are at most n distinct landmarks."""

import style
import yaml
from command import SCENARIOS, Electroloc, median_width, true_landmarks
from matplotlib.figure import Figure

ROWS_PER_POINT = 4


def draw(electroloc: Electroloc) -> Figure:
    mission = electroloc.simulate(SCENARIOS / "unnamed_landmarks.yaml")
    at_most = yaml.safe_load(mission.read_text())["landmarks"]["at_most"]
    results = electroloc.solve(mission, "--no-nvector"), electroloc.solve(mission)
    before, after = (result.detections("auv") for result in results)
    track = [pose.truth for pose in results[1].poses("auv")[::ROWS_PER_POINT]]

    figure = style.new_figure(f"{len(before)} detections, and none says which landmark it saw", 5.5)
    titles = "Before: each could be a new landmark", f"After: “at most {at_most} distinct landmarks”"
    maps = style.two_maps(figure, style.view_around(before, 0.5))
    for axes, title, boxes in zip(maps, titles, (before, after), strict=True):
        axes.set_title(f"{title}\nmedian width: {median_width(boxes):.2f} m")
        style.draw_boxes(axes, sorted(set(boxes)), opacity=0.05, linewidth=0.8, label="box of one detection")
        style.draw_points(axes, true_landmarks(mission).values(), "o", 3, label="true landmark")
        style.draw_track(axes, track, "#bbbbbb", linewidth=0.7, zorder=0, label="the robot's true track")
    style.add_legend(figure)
    return figure
