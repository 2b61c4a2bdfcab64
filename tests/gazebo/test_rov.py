"""gzserver moves an ROV in three dimensions, and rov.launch.xml locates it from a DVL, an IMU, pressure and a USBL."""

import math
import statistics
from contextlib import closing

import numpy as np
import yaml
from bridge import LEAD, nanoseconds
from classic import SHIPPED, Gazebo, open_water
from electroloc_msgs.msg import Guard
from harness import PATIENCE, holds, width
from nav_msgs.msg import Odometry
from robot import EPOCH
from rov import NO_LOCK, Rov, rotation

SECONDS = 80


def write_mission(folder):
    """The preset. Gazebo changes the velocity at a stroke every four seconds, which a bound on the drift suits."""
    mission = yaml.safe_load((SHIPPED.parent / "missions/rov.yaml").read_text())
    rov = mission["explorers"]["rov"]
    rov["odometry"]["error"] |= {"vx": 0.8, "vy": 0.8, "vz": 0.5}
    rov["odometry"] |= {"drift": {"burst": 0.2, "per_second": 0.05}, "max_speed": 0.5, "max_yaw_rate": 0.2}
    rov["fixes"]["usbl"]["error"] = 1.1
    mission["guard"] = {"depth": {"min": 5, "max": 40}, "keep_in": {"site": [[0, -50], [70, -50], [70, 30], [0, 30]]}}
    (folder / "mission.yaml").write_text(yaml.safe_dump(mission, sort_keys=False))
    return folder / "mission.yaml"


def time_of(stamp):
    return nanoseconds(stamp) - EPOCH * 10**9


def test_an_rov_with_no_start_box_is_enclosed_and_followed_through_a_loss_of_lock(graph):
    rows, filtered = graph.enclosures(), graph.collect(Odometry, "odometry/filtered")
    verdicts = graph.collect(Guard, "guard")
    with closing(Gazebo(open_water(), graph.folder, rate=5, seed=1)) as gazebo:
        launch = graph.launch("rov.launch.xml", mission=write_mission(graph.folder), out="out")
        rov, time = Rov(graph), 0
        gazebo.updates.get(timeout=PATIENCE)
        gazebo.start()
        while time < (SECONDS + 1) * 10**9:
            graph.wait(lambda sent=time: sent <= LEAD + (time_of(rows[-1].stamp) if rows else 0))
            time, poses = gazebo.updates.get(timeout=PATIENCE)
            if poses:
                rov.measure(time, poses["rov"])
            for _ in range(3):
                graph.executor.spin_once(timeout_sec=0)
    graph.wait(lambda: time_of(rows[-1].stamp) >= SECONDS * 10**9 <= time_of(filtered[-1].header.stamp))
    assert launch.stop() == 0 and "`dvl` is at" in launch.output

    for row in rows:
        place, axes = rov.truth[time_of(row.stamp)]
        assert row.guaranteed and holds(row, *place, math.atan2(axes[1, 0], axes[0, 0])), row
    errors, tilts = {}, []
    for message in filtered:
        (place, axes), pose = rov.truth[time := time_of(message.header.stamp)], message.pose.pose
        errors[time / 1e9] = math.dist(place, (pose.position.x, pose.position.y, pose.position.z))
        up = rotation(*(getattr(pose.orientation, part) for part in "xyzw"))[2]
        assert np.linalg.norm(up - axes[2]) < 0.02
        tilts.append(math.acos(up[2]))
    median = statistics.median(errors.values())
    print(f"rov: ends {width(rows[-1]):.2f} m wide; the filtered pose is {median:.2f} m off")
    assert width(rows[-1]) < 5 and median < 0.6 and max(tilts) > 0.3
    assert sum(NO_LOCK[0] < time < NO_LOCK[1] for time in errors) > 100
    assert verdicts[-1].state == Guard.SAFE and verdicts[-1].safe_for > 10
    assert Guard.BREACHED not in {verdict.state for verdict in verdicts}
