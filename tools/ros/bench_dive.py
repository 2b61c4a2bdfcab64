"""Measures the nodes of a vehicle on the scenario `dive`, and prints one row per figure.

The IMU runs at 100 Hz and the DVL at 5 Hz, lock is lost for a minute, and the USBL's fixes come 3 s
late. Times are those at which DDS saw a message published, so this script's delay is no part of them.
"""

import math
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import rclpy
import yaml
from causal_filter import LATE, Dive, best_rmse, rmse, table
from electroloc_msgs.msg import Enclosures
from live import PREFIX, cpu_seconds, megabytes, play, row, run_parts, running, simulate
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu
from witnesses import least_width

FIX_DELAY, TRUE_FIXES = 3.0, 5
DELAY = (f"fix_delay:={FIX_DELAY}", f"late_fixes:={LATE}")
# As in config/rov.yaml.
WINDOW = "window:=120"
LOSS = 60
HOUR = 3600
Topics = dict[str, tuple[Any, Callable[[Any, Any], None]]]


def simulate_dive(folder: Path, duration: int, lock_returns: int, seed: int = 1) -> Path:
    scenario = yaml.safe_load((PREFIX / "share/electroloc/config/scenarios/dive.yaml").read_text())
    odometry = scenario["explorers"][0]["odometry"]
    scenario["rate"] = odometry["attitude"]["rate"] = 100
    odometry["rate"], odometry["lock"]["lost"] = 5, {"every": lock_returns, "for": LOSS}
    path = folder / f"dive_{seed}.yaml"
    path.write_text(yaml.safe_dump(scenario, sort_keys=False))
    return simulate(folder, str(path), duration, f"--seed={seed}")


def seconds(stamp: Any) -> float:
    return float(round(stamp.sec + stamp.nanosec / 1e9, 4))


def listen(topics: Topics) -> Callable[[], None]:
    """Returns a function that takes what has come. It does so in bursts, to leave the cores to the nodes."""
    client = rclpy.create_node("bench")
    for topic, (kind, callback) in topics.items():
        client.create_subscription(kind, topic, callback, 5000)

    def catch_up() -> None:
        time.sleep(0.97)
        for subscription in client.subscriptions:
            with subscription.handle:
                while taken := subscription.handle.take_message(subscription.msg_type, False):
                    subscription.callback(*taken)

    return catch_up


def width(bounds: Any) -> float:
    return float(max(axis.high - axis.low for axis in (bounds.position.x, bounds.position.y, bounds.position.z)))


def holds(enclosure: Any, truth: Any) -> bool:
    place, yaw = enclosure.bounds.position, enclosure.bounds.yaw
    turns = math.tau * math.ceil((yaw.low - 1e-6 - truth[3]) / math.tau) if math.isfinite(yaw.low) else 0
    ranges = zip((place.x, place.y, place.z, yaw), (*truth[:3], truth[3] + turns), strict=True)
    return enclosure.guaranteed and all(axis.low - 1e-6 <= value <= axis.high + 1e-6 for axis, value in ranges)


def offline_width(mission: Path) -> float:
    subprocess.run([PREFIX / "bin/electroloc", "solve", mission, "--quiet", "--out", mission / "solved"], check=True)
    poses = table(mission / "solved/auv.csv")
    return float(np.median(np.max([poses[f"{axis}_max"] - poses[f"{axis}_min"] for axis in "xyz"], axis=0)))


def report_recovery(title: str, dive: Dive, widths: dict[int, float], goal: float) -> None:
    regained = np.flatnonzero(dive.has_lock[1:] & ~dive.has_lock[:-1])[-1] + 1
    arrivals = [fix.time + FIX_DELAY for fix in dive.all_fixes() if fix.is_true and fix.is_late]
    # A fix counts from the first row that is published after it has come.
    rows = [dive.row(arrival + 0.01) for arrival in arrivals if arrival > dive.times[regained]]
    narrow = min((at for at, size in widths.items() if at >= regained and size <= goal), default=None)
    count = "never" if narrow is None else sum(at <= narrow for at in rows)
    row(f"{title}: true fixes from lock to twice the offline width", str(count))
    fifth = rows[TRUE_FIXES - 1]
    least = least_width(dive, regained, fifth, FIX_DELAY)
    row(f"{title}: width after {TRUE_FIXES} true fixes", f"{widths[fifth]:.1f} m; no sound set is under {least:.1f} m")


def accuracy(folder: Path) -> None:
    for seed in range(1, 7):
        follow_dive(simulate_dive(folder, 890, 480, seed), f"Dive, seed {seed}")


def follow_dive(mission: Path, title: str) -> None:
    dive, outside = Dive(mission), set()
    widths: dict[int, float] = {}
    places: dict[int, tuple[float, float]] = {}

    def on_enclosures(message: Any, _: Any) -> None:
        for new in message.enclosures:
            widths.setdefault(at := dive.row(seconds(new.stamp)), width(new.bounds))
            if not holds(new, dive.truth[at]):
                outside.add(at)

    def on_filtered(message: Any, _: Any) -> None:
        at = dive.row(stamp := seconds(message.header.stamp))
        if abs(dive.times[at] - stamp) < 1e-3 and stamp > dive.all_fixes()[0].time:
            places[at] = message.pose.pose.position.x, message.pose.pose.position.y

    rclpy.init()
    topics: Topics = {"enclosure_log": (Enclosures, on_enclosures), "auv/odometry/filtered": (Odometry, on_filtered)}
    catch_up = listen(topics)
    with running(mission, WINDOW):
        play(mission, 20, catch_up, *DELAY)
        catch_up()
    rclpy.shutdown()
    live, offline = statistics.median(widths.values()), offline_width(mission)
    row(f"{title}: live sets that lose the truth", f"{len(outside)} of {len(widths)}")
    row(f"{title}: median width, live and offline", f"{live:.2f} and {offline:.2f} m ({live / offline:.2f} times)")
    report_recovery(title, dive, widths, 2 * offline)
    rows = np.array(list(places))
    own, other = rmse(dive, np.array(list(places.values())), rows), best_rmse(dive, FIX_DELAY, rows)
    row(f"{title}: RMSE, live and of a causal filter", f"{own:.2f} and {other:.2f} m ({own / other:.2f} times)")


def timing(folder: Path) -> None:
    mission, duration = simulate_dive(folder, 240, 180), 240
    measured: dict[float, int] = {}
    published: dict[float, int] = {}

    def noting(times: dict[float, int]) -> Callable[[Any, Any], None]:
        return lambda message, info: times.__setitem__(seconds(message.header.stamp), info["source_timestamp"])

    rclpy.init()
    catch_up = listen({"auv/imu": (Imu, noting(measured)), "auv/odometry/filtered": (Odometry, noting(published))})
    with running(mission, WINDOW) as nodes:
        play(mission, 1, catch_up, *DELAY)
        catch_up()
        loads = {name: cpu_seconds(node.pid) / duration for name, node in nodes.items()}
    rclpy.shutdown()
    due = {stamp: sent for stamp, sent in measured.items() if stamp >= min(published)}
    delays = [(published.get(stamp, math.inf) - sent) / 1e6 for stamp, sent in due.items()]
    median, slowest = statistics.median(delays), sorted(delays)[len(delays) * 99 // 100]
    row(f"Dive, IMU to pose ({len(delays)} messages)", f"median {median:.2f} ms, 99 % under {slowest:.2f} ms")
    gaps = [np.diff([times[stamp] for stamp in sorted(times)]).max() / 1e6 for times in (published, due)]
    row("Dive, longest gap between poses, and between IMU messages", f"{gaps[0]:.0f} and {gaps[1]:.0f} ms")
    each = ", ".join(f"{name} {load:.1%}" for name, load in loads.items())
    row("Dive, all nodes together", f"{sum(loads.values()):.1%} of a core ({each})")


def day(folder: Path) -> None:
    mission = simulate_dive(folder, 24 * HOUR, 480)
    began: list[float] = []
    sizes: dict[int, dict[str, float]] = {}

    def on_enclosures(message: Any, _: Any) -> None:
        began.extend([] if began else [seconds(message.header.stamp)])
        hour = round((seconds(message.header.stamp) - began[0]) / HOUR)
        sizes[hour] = {name: megabytes(node.pid) for name, node in nodes.items()}

    rclpy.init()
    catch_up = listen({"auv/newest_enclosure": (Enclosures, on_enclosures)})
    with running(mission, WINDOW) as nodes:
        row("Dive, a day", f"{play(mission, 0, catch_up, *DELAY):.0f} times real time")
    rclpy.shutdown()
    for name in nodes:
        figures = ", ".join(f"{sizes[hour][name]:.1f}" for hour in (2, 6, 12, 24))
        row(f"Dive, peak memory of {name} after 2, 6, 12 and 24 hours", f"{figures} MB")


if __name__ == "__main__":
    run_parts({"accuracy": accuracy, "timing": timing, "day": day})
