"""What an enclosure is: boxes along a dive hold the true track, grow by dead reckoning and shrink at GPS fixes."""

import style
from command import SCENARIOS, Box, Electroloc, Point
from matplotlib.figure import Figure

ROWS_PER_BOX = 50


def draw(electroloc: Electroloc) -> Figure:
    result = electroloc.solve(electroloc.simulate(SCENARIOS / "surfacing.yaml"))
    poses, fixes = result.poses("auv"), result.fixes("auv")
    shown = poses[::ROWS_PER_BOX]

    figure = style.new_figure("If the sensors keep their bounds, the vehicle is certain to be inside its box", 3.6)
    axes = figure.subplots()
    style.as_map(axes, Box(-20, 480, -30, 125))
    style.draw_boxes(axes, (pose.box for pose in shown), label=f"box, every {shown[1].time - shown[0].time:.0f} s")
    style.draw_track(axes, (pose.truth for pose in poses), label="true track")
    style.draw_points(axes, (pose.truth for pose in shown), "o", 3, label="true position")
    style.draw_track(axes, (pose.estimate for pose in poses), style.RED, linestyle="--", label="best estimate")
    style.draw_points(axes, fixes, "^", 5, style.GREEN, label="GPS fix", zorder=0)

    widest = max((pose.box for pose in shown), key=lambda box: box.width)
    style.point_out(
        axes,
        f"Under water, dead reckoning\nlets the box grow to {widest.width:.0f} m",
        Point(widest.centre.x, widest.y_min),
        Point(widest.centre.x + 10, 0),
    )
    narrowest = min((pose.box for pose in shown[len(shown) // 4 : -len(shown) // 4]), key=lambda box: box.width)
    style.point_out(
        axes,
        f"At the surface, fixes shrink it to {narrowest.width:.0f} m,\nand narrow the boxes before and after",
        Point(narrowest.centre.x, narrowest.y_max),
        Point(narrowest.centre.x + 35, 100),
    )
    axes.text(poses[0].truth.x, poses[0].truth.y - 7, "start", ha="center", va="top")
    style.add_legend(figure, columns=5)
    return figure
