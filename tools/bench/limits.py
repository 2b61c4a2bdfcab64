"""Missions just under each stated limit and just past it, solved under a cap on memory and time."""

import json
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


@dataclass(frozen=True)
class Trial:
    name: str
    write: Callable[[Path], None]
    gigabytes: int
    status: int

    def run(self, runner: Runner) -> tuple[Figures, str]:
        folder = runner.scratch / "limit"
        folder.mkdir()
        try:
            self.write(folder)
            capped = ("prlimit", f"--as={self.gigabytes << 30}", runner.binary)
            command = (*capped, "solve", folder, "--quiet", "--out", folder / "result")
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
]
