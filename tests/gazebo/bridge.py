"""Stands in for ros_gz_bridge: gives the launched nodes /clock and true poses, and keeps their enclosures."""

import math

from builtin_interfaces.msg import Time
from harness import holds
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock

EXPLORERS = ("eel1", "eel2", "eel3")
# The poses run at most this many nanoseconds ahead of the enclosures, so a slow machine loses none.
LEAD = 3 * 10**9


def nanoseconds(stamp):
    return stamp.sec * 10**9 + stamp.nanosec


class Bridge:
    def __init__(self, graph, kind=Odometry, **arguments):
        self.graph, self.kind, self.truth = graph, kind, {}
        # The last two times sent. A row comes out only once a later pose has, even after a gap.
        self.before = self.sent = 0
        self.rows = graph.enclosures()
        self.launch = graph.launch("gazebo.launch.xml", harmonic="false", out=graph.folder / "out", **arguments)
        self.clock = graph.publisher(Clock, "/clock")
        self.poses = {name: graph.publisher(kind, f"{name}/true_pose") for name in EXPLORERS}
        graph.wait(lambda: "ready for true poses" in self.launch.output)

    def send(self, time, poses):
        """Publishes (x, y, z, qx, qy, qz, qw) by name, at a time in nanoseconds."""
        self.graph.wait(lambda: self.before <= LEAD + (nanoseconds(self.rows[-1].stamp) if self.rows else 0))
        self.before, self.sent = self.sent, time
        stamp = Time(sec=time // 10**9, nanosec=time % 10**9)
        self.clock.publish(Clock(clock=stamp))
        for name, (x, y, z, qx, qy, qz, qw) in poses.items():
            message = self.kind()
            message.header.stamp = stamp
            pose = message.pose.pose if self.kind is Odometry else message.pose
            pose.position.x, pose.position.y, pose.position.z = x, y, z
            pose.orientation.x, pose.orientation.y, pose.orientation.z, pose.orientation.w = qx, qy, qz, qw
            self.poses[name].publish(message)
            self.truth[name, time] = {"x": x, "y": y, "yaw": 2 * math.atan2(qz, qw)}

    def newest(self, name):
        return next((row for row in reversed(self.rows) if row.explorer == name), None)

    def wait_until(self, time):
        self.graph.wait(lambda: all((row := self.newest(n)) and nanoseconds(row.stamp) >= time for n in EXPLORERS))

    def assert_truth_inside(self):
        for row in self.rows:
            assert row.guaranteed and holds(row, **self.truth[row.explorer, nanoseconds(row.stamp)]), row

    def travelled(self, name):
        places = [(pose["x"], pose["y"]) for (owner, _), pose in self.truth.items() if owner == name]
        return sum(map(math.dist, places, places[1:]))
