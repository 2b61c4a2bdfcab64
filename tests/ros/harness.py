"""Starts the installed nodes as processes and watches them from an rclpy client."""

import csv
import itertools
import math
import os
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import rclpy
from ament_index_python.packages import get_package_prefix
from diagnostic_msgs.msg import DiagnosticArray
from electroloc_msgs.msg import Enclosures
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile

PREFIX = Path(get_package_prefix("electroloc"))
RUNNER = PREFIX / "bin/electroloc-launch"
LATCHED = QoSProfile(depth=5000, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# Only a failing test waits this long.
PATIENCE = float(os.environ.get("ELECTROLOC_TEST_PATIENCE", 120))
DOMAINS = itertools.count(os.getpid())


def electroloc(*arguments):
    """Runs the offline tool, which must succeed."""
    done = subprocess.run([PREFIX / "bin/electroloc", *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


class Process:
    """A process in a group of its own, with its output in a file."""

    def __init__(self, command, log, environment):
        self.log = log
        with log.open("w") as file:
            self.child = subprocess.Popen(
                list(map(str, command)),
                cwd=log.parent,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=file,
                stderr=file,
                start_new_session=True,
            )

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    @property
    def ended(self):
        return self.child.poll() is not None

    def stop(self, number=signal.SIGINT):
        self.child.send_signal(number)
        return self.child.wait(PATIENCE)

    def kill(self):
        with suppress(ProcessLookupError):
            os.killpg(self.child.pid, signal.SIGKILL)
        self.child.wait()

    def close(self):
        """Asks first, so that DDS removes its shared memory."""
        if not self.ended:
            self.child.terminate()
            with suppress(subprocess.TimeoutExpired):
                self.child.wait(5)
        self.kill()


class Graph:
    """A ROS domain of its own on this machine, with a client in it."""

    def __init__(self, folder):
        self.folder = folder
        domain = 1 + next(DOMAINS) % 100
        os.environ.update(ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST", ROS_LOG_DIR=str(folder / "log"))
        os.environ.pop("ROS_STATIC_PEERS", None)
        self.environment = {**os.environ, "ROS_DOMAIN_ID": str(domain)}
        self.processes = []
        self.context = rclpy.Context()
        self.context.init(domain_id=domain)
        self.client = rclpy.create_node("client", context=self.context, start_parameter_services=False)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.client)

    def close(self):
        for process in self.processes:
            process.close()
            print(f"--- {process.log.name}\n{process.output[-6000:]}")
        self.executor.shutdown()
        self.client.destroy_node()
        self.context.shutdown()

    def start(self, name, *command):
        self.processes.append(Process(command, self.folder / f"{len(self.processes)}_{name}.log", self.environment))
        return self.processes[-1]

    def launch(self, file, prefix=(), **arguments):
        words = [f"{name}:={value}" for name, value in arguments.items()]
        return self.start(file, *prefix, RUNNER, "electroloc", file, *words)

    def node(self, name, *ros_arguments, prefix=(), **parameters):
        words = [word for key, value in parameters.items() for word in ("-p", f"{key}:={value}")]
        return self.start(name, *prefix, PREFIX / "lib/electroloc" / name, "--ros-args", *ros_arguments, *words)

    def team(self, mission, config=PREFIX / "share/electroloc/config/playback.yaml"):
        """The four nodes, ready for a player. Unlike a replay's, they outlive it, so the client misses nothing."""
        return self.launch("team.launch.xml", mission=mission, use_sim_time=True, config=config, out="out")

    def reach(self, rows, time):
        """Waits for an enclosure later than that many seconds."""
        self.wait(lambda: rows and seconds(rows[-1].stamp) > time)

    def collect(self, kind, topic, qos=1000):
        """A list that fills with the topic's messages whenever the client waits."""
        messages = []
        self.client.create_subscription(kind, topic, messages.append, qos)
        return messages

    def enclosures(self, topic="enclosure_log"):
        """A list that fills with every published row."""
        rows = []
        self.client.create_subscription(Enclosures, topic, lambda update: rows.extend(update.enclosures), LATCHED)
        return rows

    def diagnostics(self):
        """A dictionary that holds the newest status of each name: its level, message and values."""
        statuses = {}

        def note(array):
            for status in array.status:
                values = {pair.key: pair.value for pair in status.values}
                statuses[status.name] = {"level": ord(status.level), "message": status.message, **values}

        self.client.create_subscription(DiagnosticArray, "/diagnostics", note, 100)
        return statuses

    def publisher(self, kind, topic, qos=1000):
        """A publisher that a node has subscribed to."""
        publisher = self.client.create_publisher(kind, topic, qos)
        self.wait(publisher.get_subscription_count)
        return publisher

    def call(self, kind, name, **fields):
        service = self.client.create_client(kind, name)
        self.wait(service.service_is_ready)
        answer = service.call_async(kind.Request(**fields))
        self.wait(answer.done)
        self.client.destroy_client(service)
        return answer.result()

    def wait(self, condition, patience=PATIENCE):
        """Spins until the condition gives something true, and returns that."""
        deadline = time.monotonic() + patience
        while not (result := condition()):
            assert time.monotonic() < deadline, "timed out"
            self.executor.spin_once(timeout_sec=0.05)
        return result

    def finish(self, process, patience=PATIENCE):
        """Spins until the process ends by itself, and returns its exit status."""
        self.wait(lambda: process.ended, patience)
        return process.child.returncode


def seconds(stamp):
    return round(stamp.sec + stamp.nanosec * 1e-9, 6)


def width(row):
    return max(axis.high - axis.low for axis in (row.bounds.position.x, row.bounds.position.y))


def holds(row, x, y, z=0.0, yaw=None):
    """Whether an enclosure holds a pose, give or take the rounding of a truth file."""
    place, heading = row.bounds.position, row.bounds.yaw
    inside = all(
        a.low - 1e-6 <= v <= a.high + 1e-6 for a, v in zip((place.x, place.y, place.z), (x, y, z), strict=True)
    )
    span = heading.high - heading.low + 2e-6
    return inside and (yaw is None or span >= math.tau or (yaw - heading.low + 1e-6) % math.tau <= span)


def table(path):
    with path.open() as file:
        return [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]


def true_poses(mission):
    """From (explorer, time) to the true pose."""
    files = [file for file in (mission / "truth").glob("*.csv") if not file.stem.endswith(("_detections", "landmarks"))]
    return {(file.stem, round(row.pop("time"), 6)): row for file in files for row in table(file)}


def assert_truth_inside(rows, mission):
    truth = true_poses(mission)
    assert rows
    for row in rows:
        assert row.guaranteed and holds(row, **truth[row.explorer, seconds(row.stamp)]), row


def assert_agrees_with_offline(results, mission, *options, within=1e-3):
    """The saved results have the rows and the boxes that `electroloc solve` gives, within so many metres."""
    offline = results.resolve().parent.parent / "offline"
    electroloc("solve", mission, "--out", offline, *options)
    tracks = list(offline.glob("*.tum"))
    assert tracks
    for track in tracks:
        name = f"{track.stem}.csv"
        for ours, theirs in zip(table(results / name), table(offline / name), strict=True):
            assert ours["time"] == theirs["time"]
            assert all(abs(ours[key] - theirs[key]) < within for key in ours if key[0] in "xz" or key[:2] == "y_"), ours
