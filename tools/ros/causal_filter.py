"""A causal least-squares filter on the files of a simulated dive, to compare the live estimate with.

It is an extended Kalman filter of the position, the scale, the compass's bias, the current and,
without lock, the change of the velocity. It shares no code with the nodes. To be a hard yardstick,
it is told which fixes are false, and its process noise is the best of several against the truth.
"""

import itertools
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml

Array = Any
# The receiver whose fixes come late.
LATE = "usbl"
# In metres. Errors reach their bounds, and this script takes the Earth for flat.
SLACK = 0.01
# What a second adds to the variance of the position, and to that of a velocity without lock.
NOISES = list(itertools.product((1e-4, 1e-3, 1e-2), (1e-4, 1e-3, 1e-2)))


def table(path: Path) -> Array:
    return np.genfromtxt(path, delimiter=",", names=True)


def columns(rows: Array, *names: str) -> Array:
    return np.column_stack([rows[name] for name in names])


def rotations(roll: Array, pitch: Array, yaw: Array) -> Array:
    (sr, cr), (sp, cp), (sy, cy) = ((np.sin(angle), np.cos(angle)) for angle in (roll, pitch, yaw))
    rows = [
        [cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr],
        [sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr],
        [-sp, cp * sr, cp * cr],
    ]
    return np.moveaxis(np.array(rows), -1, 0)


def plane(angle: float) -> Array:
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def offset(sensor: dict[str, Any]) -> Array:
    return np.array([sensor.get("offset", {}).get(axis, 0.0) for axis in "xyz"])


def metres(rows: Array, origin: dict[str, float]) -> Array:
    """East and north of the origin, by the ellipsoid's radii there."""
    latitude, flatness = np.radians(origin["lat"]), 6.69437999e-3
    shrink = 1 - flatness * np.sin(latitude) ** 2
    radii = 6_378_137 * np.array([np.cos(latitude) / shrink**0.5, (1 - flatness) / shrink**1.5])
    return np.radians(columns(rows, "lon", "lat") - [origin["lon"], origin["lat"]]) * radii


@dataclass
class Fix:
    time: float
    place: Array
    error: float
    is_true: bool
    is_late: bool


class Dive:
    """Each array has an entry for each odometry row. A way leads from that row to the next."""

    def __init__(self, folder: Path) -> None:
        mission = yaml.safe_load((folder / "mission.yaml").read_text())
        [(name, explorer)] = mission["explorers"].items()
        self.odometry = odometry = explorer["odometry"]
        rows, truth = table(folder / odometry["file"]), table(folder / f"truth/{name}.csv")
        self.times, self.truth = rows["time"], columns(truth, "x", "y", "z", "yaw")
        self.has_lock = np.isfinite(rows["vx"])
        attitude = table(folder / odometry["attitude"]["file"])
        axes = rotations(attitude["roll"], attitude["pitch"], attitude["yaw"])
        at_row = np.searchsorted(attitude["time"], self.times - 1e-4).clip(max=len(axes) - 1)
        held = np.maximum.accumulate(np.where(self.has_lock, np.arange(len(rows)), 0))
        mount = rotations(*np.array([[0.0], [0.0], [odometry["offset"]["yaw"]]]))[0]
        velocities = np.nan_to_num(columns(rows, "vx", "vy", "vz"))[held] @ mount.T
        swept = np.add.reduceat(axes * np.gradient(attitude["time"])[:, None, None], at_row)
        swing = np.diff(axes[at_row] @ offset(odometry), axis=0, append=0)
        self.ways, self.yaws = (np.einsum("nij,nj->ni", swept, velocities) - swing)[:, :2], attitude["yaw"][at_row]
        self.fixes: dict[int, list[Fix]] = defaultdict(list)
        self.budget = explorer["fixes"][LATE]["outliers"]
        for label, sensor in explorer["fixes"].items():
            logged = table(folder / sensor["file"])
            for time, place in zip(logged["time"], metres(logged, mission["origin"]), strict=True):
                row = self.row(time)
                place = place - (axes[at_row[row]] @ offset(sensor))[:2]
                # A fix between two rows counts at the later one.
                place += [self.truth[row, axis] - np.interp(time, self.times, self.truth[:, axis]) for axis in (0, 1)]
                is_true = np.linalg.norm(place - self.truth[row, :2]) <= sensor["error"] + SLACK
                self.fixes[row].append(Fix(time, place, sensor["error"], is_true, label == LATE))
        depth = table(folder / odometry["depth"]["file"])
        self.heights = np.interp(self.times, depth["time"], depth["z"])
        ranges, bounds = table(folder / explorer["detections"]["file"]), explorer["detections"]["error"]
        self.ranges = {self.row(one["time"]): one for one in ranges}
        self.range_bound = bounds["range"] + bounds["target"]
        self.range_variance = bounds["range"] ** 2 / 3 + bounds["target"] ** 2 / 4

    def all_fixes(self) -> list[Fix]:
        return [fix for row in sorted(self.fixes) for fix in self.fixes[row]]

    def row(self, time: float) -> int:
        return min(int(np.searchsorted(self.times, time - 1e-4)), len(self.times) - 1)


@dataclass
class Belief:
    """x, y, scale, bias, the current along x and y, and the velocity gained forward and to the left."""

    mean: Array
    covariance: Array

    def updated(self, slope: Array, miss: float, variance: float) -> "Belief":
        along = self.covariance @ slope
        gain = along / (slope @ along + variance)
        return Belief(self.mean + gain * miss, self.covariance - np.outer(gain, along))

    def fixed(self, fixes: list[Fix]) -> "Belief":
        for fix, axis in itertools.product((fix for fix in fixes if fix.is_true), (0, 1)):
            self = self.updated(np.eye(8)[axis], fix.place[axis] - self.mean[axis], fix.error**2 / 4)
        return self

    def ranged(self, dive: Dive, row: int) -> "Belief":
        if (one := dive.ranges.get(row)) is None or self.covariance[0, 0] > 1e3:
            return self
        away = np.array([*self.mean[:2], dive.heights[row]]) - [one[f"target_{axis}"] for axis in "xyz"]
        distance = float(np.linalg.norm(away))
        return self.updated(np.pad(away[:2] / distance, (0, 6)), one["range"] - distance, dive.range_variance)

    def moved(self, dive: Dive, row: int, noises: tuple[float, float]) -> "Belief":
        seconds, is_lost = dive.times[row + 1] - dive.times[row], not dive.has_lock[row]
        scale, bias = self.mean[2:4]
        way, facing = plane(bias) @ dive.ways[row], plane(dive.yaws[row] + bias) * seconds * is_lost
        own = way * scale + facing @ self.mean[6:]
        kept = np.array([1.0] * 6 + [is_lost] * 2)
        slope, mean = np.diag(kept), self.mean * kept
        slope[:2, 2:] = np.column_stack([way, [-own[1], own[0]], np.eye(2) * seconds, facing])
        mean[:2] += own + self.mean[4:6] * seconds
        added = np.diag([noises[0]] * 2 + [0.0] * 4 + [noises[1] * is_lost] * 2) * seconds
        return Belief(mean, slope @ self.covariance @ slope.T + added).ranged(dive, row + 1)


def track(dive: Dive, delay: float, noises: tuple[float, float]) -> Array:
    """The position at each row, from the fixes that had come by then."""
    unknown, speed = dive.odometry["unknown"], dive.odometry["max_speed"]
    ranges = np.array([unknown["scale"], unknown["yaw_bias"], *unknown["current"].values(), *[[-speed, speed]] * 2])
    settled = Belief(np.r_[0, 0, ranges.mean(axis=1)], np.diag(np.r_[1e8, 1e8, np.diff(ranges)[:, 0] ** 2 / 12]))
    lag, places, now = dive.row(dive.times[0] + delay), [], settled

    def through(belief: Belief, row: int, has_late: bool) -> Belief:
        belief = belief.moved(dive, row - 1, noises) if row else belief
        return belief.fixed([fix for fix in dive.fixes.get(row, []) if has_late or not fix.is_late])

    for row in range(len(dive.times)):
        now = through(now, row, False)
        if row >= lag:
            settled = through(settled, row - lag, True)
        if any(fix.is_late for fix in dive.fixes.get(row - lag, [])):
            now = settled
            for again in range(row - lag + 1, row + 1):
                now = through(now, again, False)
        places.append(now.mean[:2])
    return np.array(places)


def rmse(dive: Dive, places: Array, rows: Array) -> float:
    return float(np.sqrt(np.mean(np.sum((places - dive.truth[rows, :2]) ** 2, axis=1))))


def best_rmse(dive: Dive, delay: float, rows: Array) -> float:
    return min(rmse(dive, track(dive, delay, noises)[rows], rows) for noises in NOISES)
