"""Measures the live nodes on simulated missions, and prints one row per figure.

Latency is taken from the times at which DDS saw a message published, so this script's own delay
is no part of it. Memory is each process's peak resident size, and load its CPU time, from /proc.
"""

import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import rclpy
from ament_index_python.packages import get_package_prefix
from electroloc_msgs.msg import Enclosures
from nav_msgs.msg import Odometry

PREFIX = Path(get_package_prefix("electroloc"))
NODES = ("odometry", "electric_sense", "solver", "map_publisher")
Processes = dict[str, subprocess.Popen[bytes]]


def row(measure: str, figure: str) -> None:
    print(f"{measure:<68}{figure}", flush=True)


def simulate(folder: Path, scenario: str, duration: int) -> Path:
    mission = folder / f"{scenario}_{duration}"
    command = [str(PREFIX / "bin/electroloc"), "simulate", scenario, f"--duration={duration}", f"--out={mission}"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return mission


def start(name: str, mission: Path, *settings: str) -> subprocess.Popen[bytes]:
    words = [word for setting in (f"mission:={mission}", *settings) for word in ("-p", setting)]
    with (mission.parent / f"{name}.log").open("w") as log:
        command = [str(PREFIX / "lib/electroloc" / name), "--ros-args", *words]
        return subprocess.Popen(command, cwd=mission.parent, stdout=log, stderr=log)


@contextmanager
def running(mission: Path) -> Iterator[Processes]:
    extra = {"solver": ["save_on_exit:=false"], "odometry": ["gap_factor:=0"]}
    nodes = {name: start(name, mission, "use_sim_time:=true", *extra.get(name, [])) for name in NODES}
    try:
        yield nodes
    finally:
        for node in nodes.values():
            node.terminate()
        for node in nodes.values():
            node.wait()


def play(mission: Path, rate: float, wait: Callable[[], object] = lambda: time.sleep(0.2)) -> float:
    """Returns the speed reached. The player fails if a message is lost."""
    player = start("player", mission, f"rate:={rate}")
    try:
        while player.poll() is None:
            wait()
    finally:
        player.terminate()
    log = (mission.parent / "player.log").read_text()
    if not (found := re.search(r"([\d.]+) times real time", log)):
        sys.exit(log)
    return float(found[1])


def peak_megabytes(pid: int) -> float:
    return int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def speed_and_idle_load(folder: Path) -> None:
    mission, seconds = simulate(folder, "swarm", 300), 10
    with running(mission) as nodes:
        row("Live, 12 explorers and 64 beacons, nothing dropped", f"{play(mission, 0):.1f} times real time")
        time.sleep(3)
        before = {name: cpu_seconds(node.pid) for name, node in nodes.items()}
        time.sleep(seconds)
        for name, node in nodes.items():
            row(f"Idle {name}, swarm", f"{(cpu_seconds(node.pid) - before[name]) / seconds:.1%} of a core")


def latency(folder: Path) -> None:
    mission = simulate(folder, "cave", 90)
    measured: dict[tuple[str, int, int], int] = {}
    solved: dict[tuple[str, int, int], int] = {}

    def on_odometry(message: Any, info: Any) -> None:
        stamp = message.header.stamp
        measured[message.header.frame_id.split("/")[0], stamp.sec, stamp.nanosec] = info["source_timestamp"]

    def on_enclosures(message: Any, info: Any) -> None:
        for new in message.enclosures:
            solved.setdefault((new.explorer, new.stamp.sec, new.stamp.nanosec), info["source_timestamp"])

    rclpy.init()
    client = rclpy.create_node("bench")
    client.create_subscription(Enclosures, "enclosures", on_enclosures, 1000)
    for explorer in ("eel1", "eel2", "eel3"):
        client.create_subscription(Odometry, f"{explorer}/odom", on_odometry, 1000)

    def catch_up() -> None:
        # In bursts, so as not to compete with the nodes at the moment a measurement comes.
        time.sleep(0.97)
        for _ in range(150):
            rclpy.spin_once(client, timeout_sec=0)

    with running(mission):
        play(mission, 1, catch_up)
        catch_up()
    rclpy.shutdown()
    delays = [(solved[key] - sent) / 1e6 for key, sent in measured.items() if key in solved]
    median, slowest = statistics.median(delays), statistics.quantiles(delays, n=100)[-1]
    row(
        f"Live, cave, odometry to enclosure ({len(delays)} rows)",
        f"median {median:.1f} ms, 99 % under {slowest:.1f} ms",
    )


def memory(folder: Path) -> None:
    peaks = []
    for duration in (300, 3000):
        mission = simulate(folder, "cave", duration)
        with running(mission) as nodes:
            play(mission, 0)
            peaks.append({name: peak_megabytes(node.pid) for name, node in nodes.items()})
    for name in NODES:
        short, long = (peak[name] for peak in peaks)
        row(
            f"Live memory of {name}, cave, 300 s and 3000 s", f"{short:.1f} and {long:.1f} MB ({long / short - 1:+.0%})"
        )


if __name__ == "__main__":
    parts = {"speed": speed_and_idle_load, "latency": latency, "memory": memory}
    with tempfile.TemporaryDirectory() as scratch:
        domain = str(1 + os.getpid() % 100)
        os.environ.update(ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST", ROS_DOMAIN_ID=domain, ROS_LOG_DIR=scratch)
        for part in sys.argv[1:] or parts:
            parts[part](Path(scratch))
