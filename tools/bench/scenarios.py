"""Scenarios that grow along one axis while the density of everything else stays the same."""

import math
from typing import Any

Scenario = dict[str, Any]

BEACON_SPACING = 1.6
LANDMARK_SPACING = 5.0


def square(side: float) -> Scenario:
    return {axis: [-side / 2, side / 2] for axis in "xy"}


def plane(duration: float, explorer: Scenario, **rest: Any) -> Scenario:
    team = {"name": "robot", "start_error": {"position": 0.05, "yaw": 0.05}, **explorer}
    return {"version": 1, "dimension": 2, "duration": duration, "explorers": [team], **rest}


def cave(explorers: int, beacons_per_side: int) -> Scenario:
    team = {
        "count": explorers,
        "path": {"kind": "wander", "speed": 0.2},
        "odometry": {"error": {"vx": 0.02, "vy": 0.02, "yaw_rate": 0.02, "yaw": 0.03}},
    }
    return plane(
        120,
        team,
        arena=square(BEACON_SPACING * beacons_per_side),
        electric={"exponent": 3, "alpha": [0.8, 1.2], "ambient": [-0.5, 0.5], "threshold": 12},
        beacons={"layout": {"grid": [beacons_per_side] * 2, "jitter": 0.2}, "survey_error": 0.02},
    )


def field(landmarks: int, **declared: float) -> tuple[Scenario, Scenario]:
    """An area, and the landmarks in it."""
    per_side = round(math.sqrt(landmarks))
    area = square(LANDMARK_SPACING * per_side)
    return area, {"layout": {"grid": [per_side] * 2, "within": area, "jitter": 1}, **declared}


def on_a_map(landmarks: int, *, named: bool, scans_per_second: float = 2) -> Scenario:
    """Ten minutes without a compass, on a surveyed map."""
    area, marks = field(landmarks, survey_error=0.01)
    robot = {
        "path": {"kind": "wander", "speed": 0.5, "within": area},
        "odometry": {"error": {"vx": 0.1, "vy": 0.05, "yaw_rate": 0.1}},
        "detections": {
            "rate": scans_per_second,
            "max_range": 6,
            "named": named,
            "error": {"range": 0.1, "bearing": 0.05},
        },
    }
    return plane(600, robot, landmarks=marks)


def without_a_map(landmarks: int) -> Scenario:
    """A survey long enough to pass every landmark, none of which has a name."""
    area, marks = field(landmarks, min_separation=2.9)
    side, speed = 2 * area["x"][1], 2.0
    lanes = round(side / (2 * LANDMARK_SPACING)) + 1
    robot = {
        "path": {"kind": "survey", "speed": speed, "within": area, "lanes": lanes},
        "odometry": {"error": {"vx": 0.005, "vy": 0.005, "yaw_rate": 0.01, "yaw": 0.002}},
        "detections": {"rate": 1, "max_range": 7, "error": {"range": 0.05, "bearing": 0.01}},
    }
    return plane(lanes * (side / speed + 10), robot, landmarks=marks, rate=2)
