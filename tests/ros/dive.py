"""A dive as its drivers publish it, with its mission and its truth.

The robot sinks slowly along a circle, at 1 m/s. Times are in hundredths of a second.
"""

import json
import math
import struct

import yaml
from builtin_interfaces.msg import Time
from electroloc_msgs.msg import Detection, TransponderDetection, TransponderDetections
from geometry_msgs.msg import Point, PointStamped, Quaternion, Transform, TransformStamped, Vector3
from harness import LATCHED, holds, seconds, table
from marine_acoustic_msgs.msg import Dvl
from rclpy.serialization import serialize_message
from robot import EPOCH, heading
from sensor_msgs.msg import FluidPressure, Imu, NavSatFix, NavSatStatus
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage

TURN, SINK, END = 0.05, 0.02, 2000
ORIGIN = {"lat": 32.85, "lon": 34.89}
# Metres to a degree of latitude and of longitude there.
DEGREE = (110_901.79, 93_611.03)
NO_LOCK = range(800, 1100)
# The pressure sensor's clock is this far ahead.
PRESSURE_LEAD = 3000
MISSION = f"""
version: 1
dimension: 3
origin: {ORIGIN}
explorers:
  auv:
    odometry:
      topic: /dvl
      attitude: {{topic: /imu}}
      depth: {{topic: /pressure, density: 1000, time_offset: {-PRESSURE_LEAD / 100}}}
      error: {{vx: 0.01, vy: 0.01, vz: 0.01, yaw: 0.005, z: 0.05}}
      max_speed: 1.5
      max_yaw_rate: 0.06
      max_gap: 0.3
    fixes:
      gps: {{error: 0.5, outliers: {{at_most: 1, in: 10}}}}
      usbl: {{topic: /usbl, error: 0.3}}
    detections:
      error: {{range: 0.1, target: 0.1}}
      outliers: {{at_most: 1, in: 10, per: target}}
"""


def pose(time):
    yaw = TURN * time / 100
    return math.sin(yaw) / TURN, (1 - math.cos(yaw)) / TURN, -5 - SINK * time / 100, yaw


def ahead(time, metres):
    """Where a sensor is that sits so far forward of the body's origin."""
    x, y, z, yaw = pose(time)
    return x + metres * math.cos(yaw), y + metres * math.sin(yaw), z


def header(time, frame):
    return Header(stamp=Time(sec=EPOCH + time // 100, nanosec=time % 100 * 10_000_000), frame_id=frame)


def transforms():
    links = {"dvl": (-1.0, Quaternion(x=1.0, w=0.0)), "imu": (0.0, heading(math.pi / 2))}
    links |= {"gps": (2.0, heading(0.0)), "modem": (1.0, heading(0.0))}
    return TFMessage(
        transforms=[
            TransformStamped(
                header=header(0, "base_link"),
                child_frame_id=frame,
                transform=Transform(translation=Vector3(x=x), rotation=rotation),
            )
            for frame, (x, rotation) in links.items()
        ]
    )


def dvl(time):
    """It points down, and a turn swings it to the right. Without lock it says that it stands still."""
    if time in NO_LOCK:
        return Dvl(header=header(time, "dvl"), velocity_mode=1, velocity_covar=[-1.0] * 9, altitude=-1.0)
    velocity = Vector3(x=1.0, y=TURN, z=SINK)
    return Dvl(header=header(time, "dvl"), velocity_mode=1, velocity=velocity, num_good_beams=4, altitude=9.0)


def imu(time):
    orientation = heading(pose(time)[3] + math.pi / 2)
    return Imu(header=header(time, "imu"), orientation=orientation, angular_velocity=Vector3(z=TURN))


def pressure(time):
    pascals = 101_325 - 1000 * 9.80665 * pose(time)[2]
    return FluidPressure(header=header(time + PRESSURE_LEAD, ""), fluid_pressure=pascals)


def gps(time):
    """The third fix is false, and after the fifth there is none."""
    if time > 500:
        return NavSatFix(header=header(time, "gps"), status=NavSatStatus(status=-1))
    x, y, _ = ahead(time, 2)
    latitude, longitude = ORIGIN["lat"] + (y + 30 * (time == 205)) / DEGREE[0], ORIGIN["lon"] + x / DEGREE[1]
    return NavSatFix(header=header(time, "gps"), status=NavSatStatus(status=0), latitude=latitude, longitude=longitude)


def usbl(time):
    x, y, z, _ = pose(time)
    return PointStamped(header=header(time, "map"), point=Point(x=x + 0.1, y=y, z=z))


def ranges(time):
    """Two boats that say where they are. Each is once heard by an echo, both at the same time."""
    boats = {"north": [time / 200, 40.0, 0.0], "east": [50.0, time / 300, 0.0]}
    detections = [
        TransponderDetection(
            detection=Detection(range=math.dist(boat, ahead(time, 1)) + 20 * (time == 1415), target=name),
            target_position=boat,
        )
        for name, boat in boats.items()
    ]
    return TransponderDetections(header=header(time, "modem"), detections=detections)


# Per topic: its message at a time, those times, and how late it is published.
DRIVERS = {
    "/dvl": (dvl, range(0, END + 1, 20), 0),
    "/imu": (imu, range(0, END + 5, 3), 0),
    "/pressure": (pressure, range(7, END + 50, 50), 0),
    "/auv/fixes/gps": (gps, range(5, 800, 100), 0),
    "/usbl": (usbl, range(1250, 1800, 500), 200),
    "/auv/detections": (ranges, range(1115, END, 100), 0),
}


def messages(span=range(10**6)):
    """Each message that is published in that span, with its time and topic, in that order."""
    every = [(time + delay, topic, make(time)) for topic, (make, times, delay) in DRIVERS.items() for time in times]
    return sorted((one for one in every if one[0] in span), key=lambda one: one[0])


def write_mission(folder, guard=None, **odometry):
    """With these keys of its odometry changed; `None` takes one out."""
    mission = yaml.safe_load(MISSION) | ({"guard": guard} if guard else {})
    auv = mission["explorers"]["auv"]
    auv["odometry"] = {key: value for key, value in (auv["odometry"] | odometry).items() if value is not None}
    (folder / "mission.yaml").write_text(yaml.safe_dump(mission, sort_keys=False))
    return folder / "mission.yaml"


def write_bag(path, recorded):
    """An MCAP file with neither chunks nor a summary."""

    def record(code, *parts):
        fields = (struct.pack("<I", len(part)) + part.encode() if isinstance(part, str) else part for part in parts)
        content = b"".join(fields)
        return struct.pack("<BQ", code, len(content)) + content

    magic, channels, records = b"\x89MCAP0\r\n", {}, [record(1, "ros2", "")]
    for time, topic, message in recorded:
        if topic not in channels:
            number = channels[topic] = struct.pack("<H", len(channels) + 1)
            kind = f"{type(message).__module__.split('.')[0]}/msg/{type(message).__name__}"
            records += [record(3, number, kind, "ros2msg", ""), record(4, number, number, topic, "cdr", "")]
        receipt = EPOCH * 10**9 + time * 10**7
        records.append(record(5, channels[topic], struct.pack("<IQQ", 0, receipt, receipt), serialize_message(message)))
    path.write_bytes(b"".join([magic, *records, record(15, bytes(4)), record(2, bytes(20)), magic]))
    return path


def time_of(row):
    return round((seconds(row.stamp) - EPOCH) * 100)


def assert_truth_inside(rows):
    assert rows
    for row in rows:
        assert row.guaranteed and holds(row, *pose(time_of(row))), row


def drivers(graph, topics=DRIVERS):
    """Returns a function that publishes a span of the"""
    publishers = {topic: graph.publisher(type(DRIVERS[topic][0](0)), topic) for topic in topics}

    def publish(*span):
        for _, topic, message in messages(range(*span)):
            if topic in publishers:
                publishers[topic].publish(message)

    return publish


def publish_transforms(graph):
    graph.client.create_publisher(TFMessage, "/tf_static", LATCHED).publish(transforms())


def reach(graph, rows, time, such_that=lambda row: True):
    return graph.wait(lambda: [row for row in rows if time_of(row) == time and such_that(row)])[-1]


def assert_saved_dive_is_right(results):
    saved = table(results / "auv.csv")
    assert len(saved) == len(DRIVERS["/dvl"][1])
    for row in saved:
        truth = pose(round((row["time"] - EPOCH) * 100))
        assert all(row[f"{axis}_min"] <= truth[index] <= row[f"{axis}_max"] for index, axis in enumerate("xyz")), row
    assert saved[-1]["x_max"] - saved[-1]["x_min"] < 1 and saved[-1]["z_max"] - saved[-1]["z_min"] < 0.2
    assert json.loads((results / "summary.json").read_text())["guaranteed"]
