"""A robot with no compass, solved with all its headings in one piece and with them cut into slices."""

import style
from command import SCENARIOS, Electroloc, median_width, true_landmarks
from matplotlib.figure import Figure

ROWS_PER_BOX = 75
SLICES = 64


def draw(electroloc: Electroloc) -> Figure:
    mission = electroloc.simulate(SCENARIOS / "no_compass.yaml")
    whole = electroloc.solve(mission, "--heading-slices", "1").poses("auv")
    sliced = electroloc.solve(mission, "--heading-slices", str(SLICES)).poses("auv")

    figure = style.new_figure("With no compass, trying each slice of headings rules out the wrong ones", 4.9)
    titles = "One box per pose", "Heading slices (the box around them all)"
    maps = style.two_maps(figure, style.view_around((pose.box for pose in whole[::ROWS_PER_BOX]), 1))
    for axes, title, poses in zip(maps, titles, (whole, sliced), strict=True):
        shown = poses[::ROWS_PER_BOX]
        axes.set_title(f"{title}\nmedian width: {median_width([pose.box for pose in poses]):.1f} m")
        style.draw_boxes(axes, (pose.box for pose in shown), opacity=0.08, label="where the robot can be")
        style.draw_track(axes, (pose.truth for pose in poses), label="true track")
        style.draw_points(axes, (pose.truth for pose in shown), "o", 2.5)
        style.draw_points(
            axes, true_landmarks(mission).values(), "^", 7, style.GREEN, label="landmark, seen by range alone"
        )
        axes.annotate("start", poses[0].truth, (0, -15), textcoords="offset points", ha="center")
    style.add_legend(figure)
    return figure
