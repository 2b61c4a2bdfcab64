"""One instant of the simulated cave, solved with one threshold per beacon and with the sum law."""

import math

import style
import yaml
from command import Box, Electroloc, Pose, median_width
from matplotlib.figure import Figure

METHODS = {
    "conjunction": "One threshold: is anyone near?",
    "sum-law": "Sum law: how strong is the electric signal?",
}
TRAIL_ROWS = 100


def typical_row(solutions: list[list[list[Pose]]], medians: list[float]) -> int:
    """The row whose boxes are nearest to their method's median width, so that the picture flatters neither."""

    def oddness(row: int) -> float:
        return sum(
            math.log(poses[row].box.width / median) ** 2
            for team, median in zip(solutions, medians, strict=True)
            for poses in team
        )

    return min(range(TRAIL_ROWS, len(solutions[0][0])), key=oddness)


def draw(electroloc: Electroloc) -> Figure:
    mission = electroloc.simulate("cave")
    declared = yaml.safe_load(mission.read_text())
    cave = Box(*declared["arena"]["x"], *declared["arena"]["y"])
    beacons = [
        Box(*beacon["position"]["x"], *beacon["position"]["y"]).centre for beacon in declared["beacons"].values()
    ]
    results = [electroloc.solve(mission, "--beacons", method) for method in METHODS]
    solutions = [[result.poses(name) for name in declared["explorers"]] for result in results]
    medians = [median_width([pose.box for poses in team for pose in poses]) for team in solutions]
    row = typical_row(solutions, medians)

    figure = style.new_figure("The same cave and beacons, at one typical instant", 5.5)
    for axes, title, team, median in zip(
        style.two_maps(figure, cave), METHODS.values(), solutions, medians, strict=True
    ):
        axes.set_title(f"{title}\nmedian width over the mission: {median:.2f} m")
        style.draw_boxes(axes, (poses[row].box for poses in team), label="where an explorer can be")
        style.draw_points(axes, (poses[row].truth for poses in team), "o", 4, label="where it is")
        for poses in team:
            trail = poses[row - TRAIL_ROWS : row + 1]
            seconds = trail[-1].time - trail[0].time
            style.draw_track(axes, (pose.truth for pose in trail), label=f"its last {seconds:.0f} s")
        style.draw_points(axes, beacons, "^", 7, style.GREEN, label="beacon")
    style.add_legend(figure)
    return figure
