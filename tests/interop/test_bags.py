"""Bags both ways between electroloc and the Python libraries rosbags and mcap."""

import csv
import json
import math
import os
import subprocess
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from mcap.reader import make_reader
from mcap_ros2.decoder import DecoderFactory
from rosbags.highlevel import AnyReader
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

ROOT = Path(__file__).parents[2]
BINARY = os.environ.get("ELECTROLOC", ROOT / "target/debug/electroloc")
STORE = get_typestore(Stores.ROS2_JAZZY)
NOW = 1_700_000_000_123_456_789


def electroloc(*arguments):
    run = subprocess.run([BINARY, *map(str, arguments)], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    return run


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def nanoseconds(text):
    return int(Decimal(text) * 10**9)


def stamp_of(message):
    return message.header.stamp.sec * 10**9 + message.header.stamp.nanosec


def read_with_rosbags(bag):
    with AnyReader([bag]) as reader:
        return [(c.topic, reader.deserialize(data, c.msgtype)) for c, _, data in reader.messages()]


def read_with_mcap(bag):
    with open(bag / "bag_0.mcap", "rb") as file:
        reader = make_reader(file, validate_crcs=True, decoder_factories=[DecoderFactory()])
        return [(channel.topic, message) for _, channel, _, message in reader.iter_decoded_messages()]


@pytest.mark.parametrize("read", [read_with_rosbags, read_with_mcap])
@pytest.mark.parametrize("scenario", ["cave", "one_bit", "survey"])
def test_a_simulated_bag_holds_the_rows_of_its_csv_twin(tmp_path, scenario, read):
    electroloc("simulate", scenario, "--duration", 20, "--out", tmp_path / "csv")
    electroloc("simulate", scenario, "--duration", 20, "--out", tmp_path / "bagged", "--bag")
    topics = {}
    for topic, message in read(tmp_path / "bagged/bag"):
        topics.setdefault(topic, []).append(message)
    assert len(topics) > 1
    for topic, messages in topics.items():
        _, name, stream = topic.split("/")
        file = name if f"/{name}/odom" not in topics else f"{name}_{stream.replace('odom', 'odometry')}"
        expected = rows(tmp_path / f"csv/{file}.csv")
        if stream == "odom":
            column, values = "vx", [(stamp_of(m), m.twist.twist.linear.x) for m in messages]
        elif stream == "detections":
            column, values = "bearing", [(stamp_of(m), d.bearing) for m in messages for d in m.detections]
        else:
            column = "current" if "current" in expected[0] else "detected"
            values = [(stamp_of(m), float(getattr(m, column))) for m in messages]
        assert values == [(nanoseconds(row["time"]), float(row[column])) for row in expected]


def test_embedded_definitions_are_those_of_ros():
    with open(ROOT / "crates/mission/tests/fixtures/v1/bag/bag_0.mcap", "rb") as file:
        schemas = make_reader(file).get_summary().schemas.values()
    standard = [schema for schema in schemas if schema.name in STORE.types]
    assert len(standard) == 3
    for schema in standard:
        embedded = get_typestore(Stores.EMPTY)
        embedded.register(get_types_from_msg(schema.data.decode(), schema.name))
        assert embedded.hash_rihs01(schema.name) == STORE.hash_rihs01(schema.name)


def new(name, *fields):
    package, kind = name.split("/")
    return STORE.types[f"{package}/msg/{kind}"](*fields)


def header(seconds):
    return new("std_msgs/Header", new("builtin_interfaces/Time", *divmod(NOW + round(seconds * 1e9), 10**9)), "a")


def truth(seconds):
    """A circle of radius 5 m at 1 m/s, sinking by 5 cm/s."""
    yaw = seconds / 5
    return 5 * math.sin(yaw), 5 - 5 * math.cos(yaw), -1 - 0.05 * seconds, yaw


def dive(odometry_type, ned):
    """The topic, time and message of each reading along the circle, in standard types alone."""
    flip = -1 if ned else 1
    zero = new("geometry_msgs/Vector3", 0.0, 0.0, 0.0)
    for tick in range(1201):
        seconds = tick / 40
        x, y, z, yaw = truth(seconds)
        heading = math.pi / 2 - yaw if ned else yaw
        attitude = new("geometry_msgs/Quaternion", 0.0, 0.0, math.sin(heading / 2), math.cos(heading / 2))
        linear, angular = (new("geometry_msgs/Vector3", *v) for v in [(1.01, 0, -0.05 * flip), (0, 0, 0.2 * flip)])
        twist = new("geometry_msgs/Twist", linear, angular)
        uncertain = new("geometry_msgs/TwistWithCovariance", twist, np.zeros(36))
        pose = new("geometry_msgs/Pose", new("geometry_msgs/Point", 0.0, 0.0, z * flip), attitude)
        fields = {
            "geometry_msgs/TwistStamped": [twist],
            "geometry_msgs/TwistWithCovarianceStamped": [uncertain],
            "nav_msgs/Odometry": ["b", new("geometry_msgs/PoseWithCovariance", pose, np.zeros(36)), uncertain],
        }
        if tick % 4 == 0:
            yield "/auv/odom", seconds, new(odometry_type, header(seconds), *fields[odometry_type])
        if tick % 3 == 0:
            rest = [np.zeros(9), zero, np.zeros(9), zero, np.zeros(9)]
            yield "/auv/imu", seconds, new("sensor_msgs/Imu", header(seconds), attitude, *rest)
        if tick % 10 == 5:
            pressure = 101325 - z * 1025 * 9.80665
            yield "/auv/pressure", seconds, new("sensor_msgs/FluidPressure", header(seconds), pressure, 0.0)
            rock = new("geometry_msgs/Point", 0.0, 5.0 * flip, (-4 - z) * flip)
            yield "/auv/detections", seconds, new("geometry_msgs/PointStamped", header(seconds), rock)
            yield "/buoy/current", seconds, new("std_msgs/Float64", math.dist((x, y, z), (5.5, 5, -1.4)) ** -3)
            yield "/chatter", seconds, new("std_msgs/String", "unrelated")


def write_mission(folder, odometry_type, ned):
    odometry = {"error": {"vx": 0.05, "vy": 0.05, "vz": 0.05, "yaw_rate": 0.05, "yaw": 0.02, "z": 0.02}}
    odometry |= {"world": "ned" if ned else "enu"}
    if odometry_type != "nav_msgs/Odometry":
        odometry |= {"imu": "/auv/imu", "pressure": {"density": 1025}}
    detections = {"body": "frd" if ned else "flu", "error": {"range": 0.05, "bearing": 0.02, "elevation": 0.02}}
    auv = {"start": {"x": 0, "y": 0, "z": -1, "yaw": 0}, "odometry": odometry, "detections": detections}
    mission = {
        "version": 1,
        "dimension": 3,
        "electric": {"exponent": 3, "alpha": [0.9, 1.1], "ambient": [-0.1, 0.1], "threshold": 1},
        "landmarks": {"file": "landmarks.csv"},
        "explorers": {"auv": auv},
        "beacons": {"buoy": {"position": {"x": 5.5, "y": 5, "z": -1.4}}},
    }
    (folder / "mission.yaml").write_text(json.dumps(mission))
    (folder / "landmarks.csv").write_text("id,x_min,x_max,y_min,y_max,z_min,z_max\nrock,0,0,5,5,-4,-4\n")


@pytest.mark.parametrize(
    ("storage", "compression", "odometry_type", "ned"),
    [
        (StoragePlugin.SQLITE3, None, "nav_msgs/Odometry", False),
        (StoragePlugin.SQLITE3, CompressionMode.FILE, "geometry_msgs/TwistStamped", False),
        (StoragePlugin.SQLITE3, CompressionMode.MESSAGE, "geometry_msgs/TwistWithCovarianceStamped", True),
        (StoragePlugin.MCAP, None, "geometry_msgs/TwistStamped", True),
        (StoragePlugin.MCAP, CompressionMode.STORAGE, "nav_msgs/Odometry", True),
        (StoragePlugin.MCAP, CompressionMode.FILE, "geometry_msgs/TwistWithCovarianceStamped", False),
    ],
)
def test_a_bag_that_rosbags_writes_solves_around_the_truth(tmp_path, storage, compression, odometry_type, ned):
    writer = Writer(tmp_path / "bag", version=9, storage_plugin=storage)
    if compression:
        writer.set_compression(compression, CompressionFormat.ZSTD)
    with writer:
        connections = {}
        for topic, seconds, message in dive(odometry_type, ned):
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, message.__msgtype__, typestore=STORE)
            data = STORE.serialize_cdr(message, message.__msgtype__, little_endian=not ned)
            writer.write(connections[topic], NOW + round(seconds * 1e9), data)
    write_mission(tmp_path, odometry_type, ned)
    assert electroloc("solve", tmp_path, "--bag", tmp_path / "bag", "--out", tmp_path / "out").stderr == ""
    poses = rows(tmp_path / "out/auv.csv")
    assert {NOW + tick * 10**8 for tick in range(301)} <= {nanoseconds(pose["time"]) for pose in poses}
    for pose in poses:
        for axis, value in zip("xyz", truth((nanoseconds(pose["time"]) - NOW) / 1e9), strict=False):
            low, high = float(pose[f"{axis}_min"]), float(pose[f"{axis}_max"])
            assert low <= value <= high < low + 0.7
    assert [seen["target"] for seen in rows(tmp_path / "out/auv_detections.csv")] == ["rock"] * 120
