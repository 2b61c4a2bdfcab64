"""Measures the live nodes on simulated missions, and prints one row per figure.

Latency is taken from the times at which DDS saw a message published, so this script's own delay
is no part of it. Memory is each process's peak resident size, and load its CPU time, from /proc.
"""

import statistics
import time
from pathlib import Path
from typing import Any

import rclpy
from electroloc_msgs.msg import Enclosures
from live import NODES, cpu_seconds, megabytes, play, row, run_parts, running, simulate
from nav_msgs.msg import Odometry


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
    client.create_subscription(Enclosures, "enclosure_log", on_enclosures, 1000)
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
            peaks.append({name: megabytes(node.pid) for name, node in nodes.items()})
    for name in NODES:
        short, long = (peak[name] for peak in peaks)
        row(
            f"Live memory of {name}, cave, 300 s and 3000 s", f"{short:.1f} and {long:.1f} MB ({long / short - 1:+.0%})"
        )


if __name__ == "__main__":
    run_parts({"speed": speed_and_idle_load, "latency": latency, "memory": memory})
