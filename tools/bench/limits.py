"""Missions just under each stated limit and just past it, solved under a cap on memory and time."""

import itertools
import json
import math
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from runner import Figures, Runner

SOLVED, OUT_OF_MEMORY, REFUSED = 0, 1, 2
SECONDS = 400
HEADER = "time,vx,yaw_rate\n"
EXPLORER = {
    "start": {"x": [0, 0.1], "y": [0, 0.1], "yaw": 0},
    "odometry": {"file": "odometry.csv", "error": {"vx": 0.01, "vy": 0.01, "yaw_rate": 0.001}},
}
ELECTRIC = {"exponent": 3, "alpha": [0.8, 1.2], "ambient": [-0.5, 0.5], "threshold": 12}


def write(folder: Path, **keys: Any) -> None:
    (folder / "odometry.csv").write_text(HEADER + "".join(f"{time},0,0\n" for time in range(10)))
    mission = {"version": 1, "dimension": 2, "explorers": {"eel": EXPLORER}, **keys}
    (folder / "mission.yaml").write_text(json.dumps(mission))


def landmarks(count: int, folder: Path) -> None:
    with (folder / "map.csv").open("w") as file:
        file.write("id,x,y\n")
        file.writelines(f"L{index},{5 + 5 * (index % 3000)},{5 * (index // 3000)}\n" for index in range(count))
    (folder / "seen.csv").write_text("time,range,bearing\n1,4.95,0\n")
    eel = {**EXPLORER, "detections": {"file": "seen.csv", "error": {"range": 0.1, "bearing": 0.05}}}
    write(folder, explorers={"eel": eel}, landmarks={"file": "map.csv", "error": 0.01})


def explorers(count: int, folder: Path) -> None:
    write(folder, explorers={f"eel{index}": EXPLORER for index in range(count)})


def beacons(count: int, folder: Path) -> None:
    (folder / "quiet.csv").write_text("time,current\n1,0\n5,0\n")
    places = ({"x": 5 + 5 * (index % 300), "y": 5 * (index // 300)} for index in range(count))
    declared = {f"b{index}": {"file": "quiet.csv", "position": place} for index, place in enumerate(places)}
    write(folder, electric=ELECTRIC, beacons=declared)


def table(size: int, folder: Path) -> None:
    """A file of so many bytes, in rows of 16 KiB."""
    write(folder)
    with (folder / "odometry.csv").open("w") as file:
        file.write("time,vx,yaw_rate,note\n")
        file.writelines(f"{time:09},0,0,{'x' * 16_369}\n" for time in range(size >> 14))


def padded(size: int, folder: Path) -> None:
    """A mission file of so many bytes."""
    write(folder)
    text = (folder / "mission.yaml").read_text() + "\n"
    (folder / "mission.yaml").write_text(text + "#" * (size - len(text)))


def row(size: int, folder: Path) -> None:
    write(folder)
    (folder / "odometry.csv").write_text(f"time,vx,yaw_rate,note\n0,0,0,{'x' * (size - 6)}\n1,0,0,\n")


def thresholds(count: int, folder: Path) -> None:
    (folder / "quiet.csv").write_text("time,current\n1,0\n5,0\n")
    ladder = {**ELECTRIC, "threshold": list(range(12, 12 + count))}
    write(folder, electric=ladder, beacons={"b": {"file": "quiet.csv", "position": {"x": 5, "y": 5}}})


def corners(count: int, folder: Path) -> None:
    angles = (math.tau * index / count for index in range(count))
    write(folder, guard={"keep_in": {"bay": [[500 * math.cos(angle), 500 * math.sin(angle)] for angle in angles]}})


def problem(variables: int, axes: int, constraints: int, folder: Path) -> None:
    boxes = {f"v{index}": [[index, index + 2]] * axes for index in range(variables)}
    pairs = ([f"v{index % variables}", f"v{(index + 1) % variables}"] for index in range(constraints))
    distinct = [{"distinct": pair, "at_most": 2} for pair in pairs]
    (folder / "input.yaml").write_text(json.dumps({"version": 1, "variables": boxes, "constraints": distinct}))


def survey(count: int, folder: Path) -> None:
    """A strip of equilateral triangles."""
    pairs = ((index, index + step) for index in range(count) for step in (1, 2) if index + step < count)
    distances = [{"between": [f"b{one}", f"b{other}"], "is": 10} for one, other in pairs]
    keys = {"version": 1, "dimension": 2, "frame": ["b0", "b1", "b2"], "error": 0.001, "distances": distances}
    (folder / "input.yaml").write_text(json.dumps(keys))


def distances(count: int, folder: Path) -> None:
    """Among 2,000 beacons on a spiral."""
    places = [
        (math.sqrt(index) * math.cos(2.4 * index), math.sqrt(index) * math.sin(2.4 * index)) for index in range(2000)
    ]
    pairs = itertools.islice(((one, other) for other in range(2000) for one in range(other)), count)
    with (folder / "distances.csv").open("w") as file:
        file.write("from,to,distance\n")
        file.writelines(f"b{one},b{other},{math.dist(places[one], places[other]):.4f}\n" for one, other in pairs)
    keys = {"frame": ["b0", "b1", "b2"], "error": 0.001, "distances": {"file": "distances.csv"}}
    (folder / "input.yaml").write_text(json.dumps({"version": 1, "dimension": 2, **keys}))


@dataclass(frozen=True)
class Trial:
    name: str
    write: Callable[[Path], None]
    gigabytes: int
    status: int
    command: str = "solve"

    def run(self, runner: Runner) -> tuple[Figures, str]:
        folder = runner.scratch / "limit"
        folder.mkdir()
        try:
            self.write(folder)
            capped = ("prlimit", f"--as={self.gigabytes << 30}", runner.binary)
            solving = (folder, "--quiet", "--out", folder / "result")
            command = (*capped, self.command, *(solving if self.command == "solve" else [folder / "input.yaml"]))
            figures, text = runner.execute(*command, limit=SECONDS, expected=self.status)
        finally:
            shutil.rmtree(folder)
        return figures, "solved" if self.status == SOLVED else text.splitlines()[-1].replace(str(folder), "")[:110]


TRIALS = [
    Trial("1,000,000 landmarks", partial(landmarks, 10**6), 2, SOLVED),
    Trial("10,000,000 landmarks", partial(landmarks, 10**7), 16, SOLVED),
    Trial("10,000,000 landmarks", partial(landmarks, 10**7), 2, OUT_OF_MEMORY),
    Trial("one landmark more", partial(landmarks, 10**7 + 1), 2, REFUSED),
    Trial("10,000 explorers", partial(explorers, 10_000), 2, SOLVED),
    Trial("one explorer more", partial(explorers, 10_001), 2, REFUSED),
    Trial("100,000 beacons", partial(beacons, 100_000), 2, SOLVED),
    Trial("one beacon more", partial(beacons, 100_001), 2, REFUSED),
    Trial("a table of 2 GiB", partial(table, (2 << 30) - (1 << 14)), 8, SOLVED),
    Trial("a larger table", partial(table, 2 << 30), 2, REFUSED),
    Trial("a row of 1 MiB", partial(row, 1 << 20), 2, SOLVED),
    Trial("a longer row", partial(row, (1 << 20) + 1), 2, REFUSED),
    Trial("a mission file of 16 MiB", partial(padded, 16 << 20), 2, SOLVED),
    Trial("a larger mission file", partial(padded, (16 << 20) + 1), 2, REFUSED),
    Trial("255 thresholds", partial(thresholds, 255), 2, SOLVED),
    Trial("one threshold more", partial(thresholds, 256), 2, REFUSED),
    Trial("10,000 corners", partial(corners, 10_000), 2, SOLVED),
    Trial("one corner more", partial(corners, 10_001), 2, REFUSED),
    Trial("250,000 variables and 100,000 constraints", partial(problem, 250_000, 1, 100_000), 2, SOLVED, "filter"),
    Trial("one variable more", partial(problem, 250_001, 1, 1), 2, REFUSED, "filter"),
    Trial("one constraint more", partial(problem, 2, 1, 100_001), 2, REFUSED, "filter"),
    Trial("64 axes, in nearly 2,000,000 values", partial(problem, 10_000, 64, 1000), 2, SOLVED, "filter"),
    Trial("one axis more", partial(problem, 2, 65, 1), 2, REFUSED, "filter"),
    Trial("more than 2,000,000 values", partial(problem, 10_400, 64, 1000), 2, REFUSED, "filter"),
    Trial("a survey of 10,000 beacons", partial(survey, 10_000), 2, SOLVED, "survey"),
    Trial("one surveyed beacon more", partial(survey, 10_001), 2, REFUSED, "survey"),
    Trial("1,000,000 distances", partial(distances, 10**6), 2, SOLVED, "survey"),
    Trial("one distance more", partial(distances, 10**6 + 1), 2, REFUSED, "survey"),
]
