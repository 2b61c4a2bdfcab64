"""The native command, and a mission small enough to check by eye."""

import csv
import os
import subprocess
from pathlib import Path

import numpy as np

CHECKOUT = Path(__file__).resolve().parents[2]
NATIVE = CHECKOUT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug/electroloc"


def command(*arguments, status=0):
    done = subprocess.run([NATIVE, *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def straight(rows=6):
    """A metre a second along x."""
    return {"time": np.arange(rows, dtype=float), "vx": np.ones(rows), "yaw_rate": np.zeros(rows)}


def mission_of(odometry, **more):
    error = {"vx": 0.1, "vy": 0.1, "yaw_rate": 0.01}
    robot = {"start": {"x": 0, "y": 0, "yaw": 0}, "odometry": {"file": odometry, "error": error}, **more}
    return {"version": 1, "dimension": 2, "explorers": {"auv": robot}}


def odometry_of(mission):
    return mission["explorers"]["auv"]["odometry"]


def contradictory():
    """The last fix is 50 m from where the odometry ends."""
    fixes = {"time": [0, 2, 5], "x": [0, 2, 55], "y": [0, 0, 0]}
    return mission_of(straight(), fixes={"gps": {"file": fixes, "error": 1}})


def assert_is_file(table, path):
    with path.open(newline="") as file:
        headings, *rows = csv.reader(file)
    assert list(table) == headings and table.rows == len(rows)
    for heading, cells in zip(headings, zip(*rows, strict=True), strict=False):
        expected = cells if table[heading].dtype == object else [float(cell or "nan") for cell in cells]
        np.testing.assert_array_equal(table[heading], expected, err_msg=f"{path.name}: {heading}")
