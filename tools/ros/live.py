"""What the benchmarks of the live nodes share: starting them, playing a mission, and reading /proc."""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ament_index_python.packages import get_package_prefix

PREFIX = Path(get_package_prefix("electroloc"))
NODES = ("odometry", "electric_sense", "solver", "map_publisher")
Processes = dict[str, subprocess.Popen[bytes]]


def row(measure: str, figure: str) -> None:
    print(f"{measure:<68}{figure}", flush=True)


def simulate(folder: Path, scenario: str, duration: int, *flags: str) -> Path:
    mission = folder / f"{Path(scenario).stem}_{duration}"
    command = [str(PREFIX / "bin/electroloc"), "simulate", scenario, f"--duration={duration}", f"--out={mission}"]
    subprocess.run([*command, *flags], check=True, stdout=subprocess.DEVNULL)
    return mission


def start(name: str, mission: Path, *settings: str) -> subprocess.Popen[bytes]:
    words = [word for setting in (f"mission:={mission}", *settings) for word in ("-p", setting)]
    with (mission.parent / f"{name}.log").open("w") as log:
        command = [str(PREFIX / "lib/electroloc" / name), "--ros-args", *words]
        return subprocess.Popen(command, cwd=mission.parent, stdout=log, stderr=log)


@contextmanager
def running(mission: Path, *of_solver: str) -> Iterator[Processes]:
    extra = {"solver": ["save_on_exit:=false", *of_solver], "odometry": ["gap_factor:=0"]}
    nodes = {name: start(name, mission, "use_sim_time:=true", *extra.get(name, [])) for name in NODES}
    try:
        yield nodes
    finally:
        for node in nodes.values():
            node.terminate()
        for node in nodes.values():
            node.wait()


def play(mission: Path, rate: float, wait: Callable[[], object] = lambda: time.sleep(0.2), *settings: str) -> float:
    """Returns the speed reached. The player fails if a message is lost."""
    player = start("player", mission, f"rate:={rate}", *settings)
    try:
        while player.poll() is None:
            wait()
    finally:
        player.terminate()
    log = (mission.parent / "player.log").read_text()
    if not (found := re.search(r"([\d.]+) times real time", log)):
        sys.exit(log)
    return float(found[1])


def megabytes(pid: int) -> float:
    """At its peak."""
    return int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def run_parts(parts: dict[str, Callable[[Path], None]]) -> None:
    """Those that the command line names, or else all, in a ROS domain and a folder of their own."""
    with tempfile.TemporaryDirectory() as scratch:
        domain = str(1 + os.getpid() % 100)
        os.environ.update(ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST", ROS_DOMAIN_ID=domain, ROS_LOG_DIR=scratch)
        for part in sys.argv[1:] or parts:
            parts[part](Path(scratch))
