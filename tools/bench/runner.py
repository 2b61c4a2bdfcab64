"""Timing whole processes."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

from scenarios import Scenario

RELEASE_0_1 = "0d14957"
REPEATS = 5
"""Of a run that is shorter than QUICK seconds."""
QUICK = 6.0


class Unfinished(Exception):
    """A process failed or ran out of time."""


@dataclass(frozen=True)
class Figures:
    seconds: float
    megabytes: float
    width: float = 0.0
    """The median of the boxes' longest sides, in metres."""
    poses: int = 0
    rmse: float = 0.0
    """Of the point estimate, in metres."""
    landmarks: int = 0
    detections: int = 0
    matched: int = 0
    binding: float = 0.0
    """The share of a Codac program's time that is spent outside the library."""


def build_release_0_1(checkout: Path) -> Path:
    """The command of that release, built from the git history beside today's."""
    folder = checkout / "target/release-0.1"
    if not folder.is_dir():
        source = subprocess.run(["git", "archive", RELEASE_0_1], cwd=checkout, check=True, stdout=subprocess.PIPE)
        folder.mkdir(parents=True)
        subprocess.run(["tar", "-x"], cwd=folder, input=source.stdout, check=True)
    subprocess.run(["cargo", "build", "--quiet", "--locked", "--release", "-p", "electroloc"], cwd=folder, check=True)
    return folder / "target/release/electroloc"


@dataclass(frozen=True)
class Runner:
    binary: Path
    scratch: Path
    limit: float

    def execute(self, *words: object, limit: float | None = None, expected: int = 0) -> tuple[Figures, str]:
        """The wall time and peak resident memory of a command, and what it printed."""
        limit = limit or self.limit
        with tempfile.TemporaryFile("w+") as output:
            began = time.perf_counter()
            process = subprocess.Popen([str(word) for word in words], stdout=output, stderr=output)
            watchdog = threading.Timer(limit, process.kill)
            watchdog.start()
            try:
                _, status, usage = os.wait4(process.pid, 0)
            finally:
                watchdog.cancel()
            seconds = time.perf_counter() - began
            process.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            text = output.read().strip()
        if seconds >= limit:
            raise Unfinished(f"stopped after {limit:.0f} s")
        if process.returncode != expected:
            raise Unfinished(f"FAILED with status {process.returncode}: {text.splitlines()[-1:]}")
        return Figures(seconds, usage.ru_maxrss / 1024), text

    def reads(self, mission: Path) -> bool:
        return subprocess.run([self.binary, "check", mission], capture_output=True, check=False).returncode == 0

    def simulate(self, scenario: str | Scenario, *flags: str) -> Path:
        """Replaces the previous simulated mission."""
        folder, file = self.scratch / "mission", self.scratch / "scenario.yaml"
        file.write_text(json.dumps(scenario))
        self.execute(self.binary, "simulate", scenario if isinstance(scenario, str) else file, "--out", folder, *flags)
        return folder / "mission.yaml"

    def solve(self, mission: Path) -> Figures:
        """The first run is checked against the truth. If it is quick, the best of a few more counts."""
        command = (self.binary, "solve", mission, "--quiet", "--out", self.scratch / "result")
        runs = [self.execute(*command)[0]]
        summary = json.loads((self.scratch / "result/summary.json").read_text())
        if any(summary["truth"][fault] for fault in ("poses_outside", "landmarks_outside", "wrong_matches")):
            raise Unfinished(f"FAILED, the truth was lost: {summary['truth']}")
        if runs[0].seconds < QUICK:
            runs += [self.execute(*command, "--no-truth")[0] for _ in range(REPEATS)]
        best = min(runs, key=lambda run: run.seconds)
        return Figures(
            best.seconds,
            best.megabytes,
            width=float(summary["median_width"] or "inf"),
            poses=summary["poses"],
            rmse=float(summary["truth"]["rmse"] or "nan"),
            landmarks=summary["landmarks"],
            detections=sum(explorer["detections"] for explorer in summary["explorers"]),
            matched=sum(explorer["matched"] for explorer in summary["explorers"]),
        )

    def solve_with_codac(self, mission: Path) -> Figures:
        program = Path(__file__).with_name("with_codac.py")
        process, text = self.execute(sys.executable, program, mission, limit=5 * self.limit)
        result = json.loads(text.splitlines()[-1])
        return Figures(result["seconds"], process.megabytes, result["median_width"], binding=result["binding"])
