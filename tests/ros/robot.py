"""A hand-driven robot for the tests: its mission, and the messages of its drivers."""

import math

import yaml
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Quaternion, TwistStamped
from harness import seconds
from nav_msgs.msg import Odometry
from std_msgs.msg import Header

EPOCH = 1_700_000_000
ERRORS = {"vx": 0.01, "vy": 0.01, "yaw_rate": 0.001}
ELECTRIC = {"exponent": 3, "alpha": [0.8, 1.2], "ambient": [-0.5, 0.5], "threshold": 12}


def explorer(odometry=(), **keys):
    return {"start": {"x": 0, "y": 0, "yaw": 0}, "odometry": {"error": ERRORS, **dict(odometry)}, **keys}


def write_mission(graph, eel=None, **keys):
    path = graph.folder / "mission.yaml"
    mission = {"version": 1, "dimension": 2, "explorers": {"eel": eel or explorer()}, **keys}
    path.write_text(yaml.safe_dump(mission, sort_keys=False))
    return path


def header(tenths):
    """So many tenths of a second after a present-day time."""
    return Header(stamp=Time(sec=EPOCH + tenths // 10, nanosec=tenths % 10 * 100_000_000))


def heading(yaw, norm=1.0):
    return Quaternion(z=norm * math.sin(yaw / 2), w=norm * math.cos(yaw / 2))


def twist(tenths, kind=TwistStamped, vx=1.0, vy=0.0):
    message = kind(header=header(tenths))
    linear = (message.twist if kind is TwistStamped else message.twist.twist).linear
    linear.x, linear.y = vx, vy
    return message


def odometry(tenths, orientation, x=0.0, z=0.0, **velocity):
    message = twist(tenths, Odometry, **velocity)
    message.pose.pose.orientation = orientation
    message.pose.pose.position.x, message.pose.pose.position.z = x, z
    return message


def drive(publisher, span, **options):
    for tenths in span:
        publisher.publish(twist(tenths, **options))


def row_at(graph, rows, tenths, explorer="eel", such_that=lambda row: True):
    """Waits for an enclosure of that time."""
    time = seconds(header(tenths).stamp)

    def found():
        return [row for row in rows if row.explorer == explorer and seconds(row.stamp) == time and such_that(row)]

    return graph.wait(found)[-1]


def status(graph, statuses, name, **expected):
    """Waits for a status with these values."""
    return graph.wait(lambda: expected.items() <= statuses.get(name, {}).items() and statuses.get(name))
