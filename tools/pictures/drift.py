"""The width of the box along one dive, under bounds per sample and under `drift`, beside the real error."""

import math
from pathlib import Path

import style
import yaml
from command import SCENARIOS, Electroloc, Point
from matplotlib.figure import Figure

ROWS_PER_POINT = 20


def without_drift(mission: Path) -> Path:
    declared = yaml.safe_load(mission.read_text())
    del declared["explorers"]["auv"]["odometry"]["drift"]
    copy = mission.with_name("per_sample.yaml")
    copy.write_text(yaml.safe_dump(declared))
    return copy


def draw(electroloc: Electroloc) -> Figure:
    mission = electroloc.simulate(SCENARIOS / "long_survey.yaml")
    odometry = yaml.safe_load(mission.read_text())["explorers"]["auv"]["odometry"]
    per_sample = electroloc.solve(without_drift(mission)).poses("auv")[::ROWS_PER_POINT]
    with_drift = electroloc.solve(mission).poses("auv")[::ROWS_PER_POINT]
    minutes = [pose.time / 60 for pose in with_drift]
    speed_bound = f"{100 * odometry['error']['vx']:g} cm/s"
    drift_bound = f"{odometry['drift']['burst']:g} m + {100 * odometry['drift']['per_metre']:g} % of the distance"
    wide, narrow = ([pose.box.width for pose in poses] for poses in (per_sample, with_drift))
    errors = [math.dist(pose.estimate, pose.truth) for pose in with_drift]
    curves = {
        f"box width, if each velocity may be {speed_bound} off": (wide, style.RED, "--"),
        f"box width, if the drift is also within {drift_bound}": (narrow, style.BLUE, "-"),
        "real error of the estimate": (errors, style.BLACK, ":"),
    }

    figure = style.new_figure("A bound on drift keeps the box near the real error", 4.7)
    whole, magnified = figure.subplots(1, 2)
    for axes in whole, magnified:
        for label, (metres, colour, dashes) in curves.items():
            style.draw_track(axes, map(Point, minutes, metres), colour, linestyle=dashes, linewidth=1.8, label=label)
        axes.set(xlim=(0, minutes[-1]), xlabel="minutes without a fix", ylabel="metres")
        axes.spines[["top", "right"]].set_visible(False)
    whole.set(title="An hour of dead reckoning", ylim=(0, None))
    magnified.set(title="The same, magnified", ylim=(0, 1.3 * narrow[-1]))
    for axes, (metres, colour, _) in zip((whole, magnified, magnified), curves.values(), strict=True):
        decimals = 0 if metres[-1] >= 10 else 1
        axes.text(minutes[-1], metres[-1], f" {metres[-1]:.{decimals}f} m", color=colour, va="center")
    style.add_legend(figure, columns=1)
    return figure
