"""Runs the command and reads its results. A box from a mission is handed out only once it has held the truth."""

import csv
import json
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

CHECKOUT = Path(__file__).resolve().parents[2]
SCENARIOS = Path(__file__).with_name("scenarios")


class Unfit(Exception):
    """The command failed, or its result is not what the picture would claim."""


class Point(NamedTuple):
    x: float
    y: float


class Box(NamedTuple):
    x_min: float
    x_max: float
    y_min: float
    y_max: float

    @property
    def width(self) -> float:
        """The longest side, as in the command's summary."""
        return max(self.x_max - self.x_min, self.y_max - self.y_min)

    @property
    def centre(self) -> Point:
        return Point((self.x_min + self.x_max) / 2, (self.y_min + self.y_max) / 2)

    def holds(self, point: Point) -> bool:
        return self.x_min <= point.x <= self.x_max and self.y_min <= point.y <= self.y_max


@dataclass(frozen=True)
class Pose:
    time: float
    truth: Point
    estimate: Point
    box: Box


def median_width(boxes: list[Box]) -> float:
    return statistics.median(box.width for box in boxes)


def require_inside(truth: Point, box: Box, what: str) -> None:
    if not box.holds(truth):
        raise Unfit(f"{what}: the truth, {truth}, is outside {box}")


def read_rows(file: Path) -> list[dict[str, str]]:
    with file.open(newline="") as table:
        return list(csv.DictReader(table))


def point_of(row: dict[str, str]) -> Point:
    return Point(float(row["x"]), float(row["y"]))


def box_of(row: dict[str, str]) -> Box:
    return Box(*(float(row[bound]) for bound in Box._fields))


def true_landmarks(mission: Path) -> dict[str, Point]:
    return {row["id"]: point_of(row) for row in read_rows(mission.parent / "truth/landmarks.csv")}


@dataclass(frozen=True)
class Result:
    mission: Path
    folder: Path

    def poses(self, explorer: str) -> list[Pose]:
        poses = []
        for row, truth in self._beside_truth(f"{explorer}.csv"):
            pose = Pose(float(row["time"]), point_of(truth), point_of(row), box_of(row))
            require_inside(pose.truth, pose.box, f"{explorer} at {row['time']} s")
            poses.append(pose)
        return poses

    def detections(self, explorer: str) -> list[Box]:
        landmarks, boxes = true_landmarks(self.mission), []
        for row, truth in self._beside_truth(f"{explorer}_detections.csv"):
            require_inside(landmarks[truth["target"]], box_of(row), f"what {explorer} saw at {row['time']} s")
            boxes.append(box_of(row))
        return boxes

    def fixes(self, explorer: str) -> list[Point]:
        return [point_of(row) for row in read_rows(self.folder / f"{explorer}_fixes.csv")]

    def _beside_truth(self, table: str) -> list[tuple[dict[str, str], dict[str, str]]]:
        return list(zip(read_rows(self.folder / table), read_rows(self.mission.parent / "truth" / table), strict=True))


@dataclass(frozen=True)
class Electroloc:
    binary: Path
    scratch: Path

    def simulate(self, scenario: str | Path) -> Path:
        """The mission file. The seed is the command's default, so every run gives the same mission."""
        folder = self.scratch / "mission"
        self._run("simulate", scenario, "--out", folder)
        return folder / "mission.yaml"

    def solve(self, mission: Path, *flags: str) -> Result:
        folder = self.scratch / "_".join(["result", mission.stem, *flags])
        self._run("solve", mission, "--no-truth", "--out", folder, *flags)
        return Result(mission, folder)

    def filter(self, problem: Path) -> Any:
        return json.loads(self._run("filter", problem))

    def _run(self, *words: str | Path) -> str:
        process = subprocess.run([self.binary, *words], capture_output=True, text=True, check=False)
        if process.returncode != 0:
            raise Unfit(f"`electroloc {words[0]}` ended with status {process.returncode}: {process.stderr.strip()}")
        return process.stdout
