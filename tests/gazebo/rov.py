"""The drivers of an ordinary ROV, which measure the poses of a physics engine."""

import math
import random

import numpy as np
from builtin_interfaces.msg import Time
from dive import DEGREE, ORIGIN
from geometry_msgs.msg import Quaternion, Transform, TransformStamped, TwistWithCovarianceStamped, Vector3
from harness import LATCHED
from robot import EPOCH
from sensor_msgs.msg import FluidPressure, Imu, NavSatFix, NavSatStatus
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage

# The DVL hangs upside down, behind and below the body's origin.
DVL_PLACE, DVL_AXES = np.array([-0.4, 0.0, -0.2]), np.diag([1.0, -1.0, -1.0])
PERIODS = {"dvl": 0.2, "pressure": 0.1, "usbl": 2.0}
USBL_DELAY, FALSE_FIX = 3.0, 8
NO_LOCK = (40.0, 50.0)


def rotation(x, y, z, w):
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    return np.eye(3) + 2 * w * cross + 2 * cross @ cross


def header(nanoseconds, frame):
    return Header(stamp=Time(sec=EPOCH + nanoseconds // 10**9, nanosec=nanoseconds % 10**9), frame_id=frame)


def vector(values):
    return Vector3(**dict(zip("xyz", map(float, values), strict=True)))


class Rov:
    def __init__(self, graph):
        mount = Transform(translation=vector(DVL_PLACE), rotation=Quaternion(x=1.0, w=0.0))
        link = TransformStamped(header=header(0, "base_link"), child_frame_id="dvl", transform=mount)
        graph.client.create_publisher(TFMessage, "/tf_static", LATCHED).publish(TFMessage(transforms=[link]))
        self.imu, self.usbl = graph.publisher(Imu, "imu/data"), graph.publisher(NavSatFix, "usbl/fix")
        self.dvl = graph.publisher(TwistWithCovarianceStamped, "dvl/twist")
        self.pressure = graph.publisher(FluidPressure, "pressure")
        self.random, self.due, self.fixes, self.fix_count = random.Random(1), dict.fromkeys(PERIODS, 0), [], 0
        self.last = None
        # By nanoseconds: the position and the rotation.
        self.truth = {}

    def noise(self, bound):
        return np.array([self.random.uniform(-bound, bound) for _ in range(3)])

    def is_due(self, sensor, time):
        if is_due := time >= self.due[sensor]:
            self.due[sensor] = time + round(PERIODS[sensor] * 1e9)
        return is_due

    def measure(self, time, pose):
        """Takes (x, y, z, qx, qy, qz, qw) at a time in nanoseconds."""
        place, axes = self.truth[time] = np.array(pose[:3]), rotation(*pose[3:])
        last, self.last = self.last, (time, place + axes @ DVL_PLACE, axes)
        if last is None or time == last[0]:
            return
        seconds, turn = (time - last[0]) / 1e9, last[2].T @ axes
        spin = np.array([turn[2, 1], turn[0, 2], turn[1, 0]]) / seconds + self.noise(0.01)
        x, y, z, w = map(float, pose[3:] + np.append(self.noise(0.002), 0))
        orientation = Quaternion(x=x, y=y, z=z, w=w)
        self.imu.publish(Imu(header=header(time, "base_link"), orientation=orientation, angular_velocity=vector(spin)))
        if self.is_due("pressure", time):
            pascals = 101_325 - 1025 * 9.80665 * (place[2] + self.noise(0.05)[0])
            self.pressure.publish(FluidPressure(header=header(time, "base_link"), fluid_pressure=float(pascals)))
        if self.is_due("dvl", time):
            self.ping(time, DVL_AXES @ axes.T @ (self.last[1] - last[1]) / seconds)
        if self.is_due("usbl", time):
            self.locate(time, place)
        if self.fixes and self.fixes[0][0] <= time:
            self.usbl.publish(self.fixes.pop(0)[1])

    def ping(self, time, velocity):
        message = TwistWithCovarianceStamped(header=header(time, "dvl"))
        has_lock = not NO_LOCK[0] <= time / 1e9 < NO_LOCK[1]
        message.twist.twist.linear = vector((velocity + self.noise(0.01)) * has_lock)
        message.twist.covariance[[0, 7, 14]] = 1e-4 if has_lock else -1.0
        self.dvl.publish(message)

    def locate(self, time, place):
        self.fix_count += 1
        x, y, _ = place + self.noise(1 / math.sqrt(2)) + 25 * (self.fix_count == FALSE_FIX)
        degrees = {"latitude": ORIGIN["lat"] + y / DEGREE[0], "longitude": ORIGIN["lon"] + x / DEGREE[1]}
        fix = NavSatFix(header=header(time, "base_link"), status=NavSatStatus(status=0), **degrees)
        self.fixes.append((time + USBL_DELAY * 1e9, fix))
