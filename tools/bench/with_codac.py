"""A planar mission solved with Codac's intervals and polar contractor: with_codac.py MISSION.yaml.

Each instant has one box of x, y and heading, narrowed by motion in both directions and by every
detection until a round trip gains under 1 %. An unnamed detection is tried against each surveyed
landmark that is still possible. Codac has neither among nor nvector, so beacons and unnamed
detections without a map go unused.

Prints JSON. Its time leaves out reading the files, and includes Python and the binding, whose share
it also measures.
"""

import bisect
import csv
import itertools
import json
import math
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple
from unittest.mock import patch

import yaml
from codac import CtcPolar, Interval, cos, sin

Row = dict[str, str]
Spec = dict[str, Any]


class Pose(NamedTuple):
    x: Interval
    y: Interval
    heading: Interval


class Place(NamedTuple):
    x: Interval
    y: Interval


@dataclass
class Detection:
    distance: Interval
    bearing: Interval | None
    suspects: list[Place]


@dataclass
class Instant:
    seconds: float
    rates: tuple[Interval, Interval, Interval]
    """Forward, left and turning, from here to the next instant."""
    pose: Pose
    compass: Interval | None = None
    is_row: bool = False
    detections: list[Detection] = field(default_factory=list)


def table(path: Path) -> list[Row]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def enclosed(row: Row, column: str, bounds: Spec) -> Interval:
    value, bound = float(row.get(column) or 0), bounds[column]
    radius = bound["abs"] + bound.get("rel", 0) * abs(value) if isinstance(bound, dict) else bound
    return Interval(value) + Interval(-float(radius), float(radius))


def pose_in(box: Spec) -> Pose:
    ends = (box.get(axis, [-math.inf, math.inf]) for axis in ("x", "y", "yaw"))
    return Pose(*(Interval(float(low), float(high)) for low, high in ends))


def timeline(folder: Path, mission: Spec, explorer: Spec) -> list[Instant]:
    arena, bounds = mission.get("arena", {}), explorer["odometry"]["error"]
    instants = []
    for row in table(folder / explorer["odometry"]["file"]):
        forward, left, turning = (enclosed(row, column, bounds) for column in ("vx", "vy", "yaw_rate"))
        compass = enclosed(row, "yaw", bounds) if "yaw" in bounds and row.get("yaw") else None
        instants.append(Instant(float(row["time"]), (forward, left, turning), pose_in(arena), compass, is_row=True))
    instants.sort(key=lambda instant: instant.seconds)
    instants[0].pose = pose_in(explorer["start"])
    if "detections" in explorer and "file" in mission.get("landmarks", {}):
        add_detections(instants, folder, mission, explorer["detections"])
    return instants


def add_detections(instants: list[Instant], folder: Path, mission: Spec, sensor: Spec) -> None:
    chart = {
        row["id"]: Place(*(Interval(float(row[axis + "_min"]), float(row[axis + "_max"])) for axis in "xy"))
        for row in table(folder / mission["landmarks"]["file"])
    }
    for row in table(folder / sensor["file"]):
        seconds = float(row["time"])
        if not instants[0].seconds <= seconds <= instants[-1].seconds:
            continue
        index = bisect.bisect_right(instants, seconds, key=lambda instant: instant.seconds) - 1
        if instants[index].seconds < seconds:
            instants.insert(index + 1, Instant(seconds, instants[index].rates, pose_in(mission.get("arena", {}))))
            index += 1
        distance = enclosed(row, "range", sensor["error"]) & Interval(0, math.inf)
        bearing = enclosed(row, "bearing", sensor["error"]) if row.get("bearing") else None
        suspects = [chart[row["target"]]] if row.get("target") else list(chart.values())
        instants[index].detections.append(Detection(distance, bearing, suspects))


def whole_turns(angle: Interval) -> float:
    return float(angle.mid() - math.remainder(angle.mid(), math.tau))


def carry(source: Instant, target: Instant) -> None:
    """Narrows `target` by the motion from `source`, which may be the later of the two."""
    elapsed = target.seconds - source.seconds
    forward, left, turning = source.rates if elapsed > 0 else target.rates
    heading = target.pose.heading & (source.pose.heading + turning * elapsed)
    if target.compass is not None and heading.diam() < math.pi:
        heading &= target.compass + whole_turns(heading - target.compass)
    part_turn = turning * (Interval(0, 1) * elapsed)
    swept = (source.pose.heading + part_turn) & (heading - part_turn)
    along_x, along_y = cos(swept) * elapsed, sin(swept) * elapsed
    x = source.pose.x + forward * along_x - left * along_y
    y = source.pose.y + forward * along_y + left * along_x
    target.pose = Pose(target.pose.x & x, target.pose.y & y, heading)


class Sensor:
    """Range and bearing, from a point `lead` metres ahead of the robot's centre."""

    def __init__(self, lead: float) -> None:
        self.lead, self.polar = lead, CtcPolar()

    def narrow(self, pose: Pose, detection: Detection) -> Pose:
        """The hull of the poses that some suspect explains. The other suspects are struck off."""
        arm_x, arm_y = cos(pose.heading) * self.lead, sin(pose.heading) * self.lead
        eye_x, eye_y = pose.x + arm_x, pose.y + arm_y
        aim = Interval(-math.tau, math.tau) if detection.bearing is None else pose.heading + detection.bearing
        turns = whole_turns(aim)
        x, y, direction = Interval.empty(), Interval.empty(), Interval.empty()
        remaining = []
        for place in detection.suspects:
            gap_x, gap_y, _, angle = self.polar.contract(
                place.x - eye_x, place.y - eye_y, Interval(detection.distance), aim - turns
            )
            if not (gap_x.is_empty() or gap_y.is_empty() or angle.is_empty()):
                remaining.append(place)
                x, y, direction = x | (place.x - gap_x), y | (place.y - gap_y), direction | angle
        if not remaining:
            sys.exit("no landmark explains a detection")
        detection.suspects = remaining
        heading = pose.heading if detection.bearing is None else direction + turns - detection.bearing
        return Pose(pose.x & (x - arm_x), pose.y & (y - arm_y), pose.heading & heading)


def widths(instants: list[Instant]) -> list[float]:
    return [max(instant.pose.x.diam(), instant.pose.y.diam()) for instant in instants if instant.is_row]


def round_trip(instants: list[Instant], sensor: Sensor) -> None:
    for source, target in itertools.pairwise(instants + instants[-2::-1]):
        carry(source, target)
        for detection in target.detections:
            target.pose = sensor.narrow(target.pose, detection)


def smooth(instants: list[Instant], sensor: Sensor) -> None:
    total = math.inf
    while True:
        round_trip(instants, sensor)
        previous, total = total, sum(widths(instants))
        if total >= 0.99 * previous:
            return


def library_seconds(instants: list[Instant], sensor: Sensor) -> float:
    """The time that one more round trip spends in Codac's sine, cosine and polar contractor.

    It is what their calls take, less what they take on empty intervals, which return at once. Sums and
    products take nanoseconds, and are left out.
    """
    calls: list[tuple[Callable[..., Any], tuple[Interval, ...]]] = []

    def noting(function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Interval) -> Any:
            calls.append((function, tuple(map(Interval, arguments))))
            return function(*arguments)

        return call

    polar = SimpleNamespace(contract=noting(sensor.polar.contract))
    with patch.dict(globals(), sin=noting(sin), cos=noting(cos)), patch.object(sensor, "polar", polar):
        round_trip(instants, sensor)
    times = []
    for some in (calls, [(function, tuple(Interval.empty() for _ in given)) for function, given in calls]):
        began = time.perf_counter()
        for function, arguments in some:
            function(*arguments)
        times.append(time.perf_counter() - began)
    return times[0] - times[1]


def main(path: Path) -> None:
    mission = yaml.safe_load(path.read_text())
    seconds, last_trip, in_library, found = 0.0, 0.0, 0.0, []
    for explorer in mission["explorers"].values():
        instants = timeline(path.parent, mission, explorer)
        sensor = Sensor(explorer.get("detections", {}).get("offset", {}).get("x", 0.0))
        began = time.perf_counter()
        smooth(instants, sensor)
        seconds += time.perf_counter() - began
        found += widths(instants)
        began = time.perf_counter()
        round_trip(instants, sensor)
        last_trip += time.perf_counter() - began
        in_library += library_seconds(instants, sensor)
    binding = 1 - in_library / last_trip
    print(json.dumps({"seconds": seconds, "median_width": statistics.median(found), "binding": binding}))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
