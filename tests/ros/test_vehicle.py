"""What a vehicle's controller gets: a filtered pose, transforms, latitude and longitude, and the guard."""

import math
import os
import signal
from pathlib import Path

import dive
import pytest
from electroloc_msgs.msg import Enclosures, Guard
from geometry_msgs.msg import Quaternion, TwistStamped, TwistWithCovarianceStamped, Vector3
from harness import LATCHED, PREFIX, holds, seconds, width
from nav_msgs.msg import Odometry
from robot import EPOCH, ERRORS, drive, explorer, header, row_at, status, twist, write_mission
from sensor_msgs.msg import Imu, NavSatFix
from tf2_msgs.msg import TFMessage


def time_of(message):
    return round((seconds(message.header.stamp) - EPOCH) * 100)


def angles(q):
    roll = math.atan2(2 * (q.w * q.x + q.y * q.z), 1 - 2 * (q.x**2 + q.y**2))
    yaw = math.atan2(2 * (q.w * q.z + q.x * q.y), 1 - 2 * (q.y**2 + q.z**2))
    return roll, math.asin(2 * (q.w * q.y - q.z * q.x)), yaw


def links(transforms, parent):
    return [link for message in transforms for link in message.transforms if link.header.frame_id == parent]


def test_a_dive_gets_a_pose_for_every_imu_message_with_lock_or_without(graph):
    mission, rows = dive.write_mission(graph.folder), graph.enclosures()
    filtered, earth = graph.collect(Odometry, "odometry/filtered"), graph.collect(NavSatFix, "gps/filtered")
    transforms = graph.collect(TFMessage, "/tf")
    dive.publish_transforms(graph)
    graph.launch("rov.launch.xml", mission=mission, out="out")
    topics = {topic: topic.removeprefix("/auv") for topic in dive.DRIVERS}
    publishers = {old: graph.publisher(type(dive.DRIVERS[old][0](0)), new) for old, new in topics.items()}
    for time, topic, message in dive.messages():
        publishers[topic].publish(message)
        if time == 300 and topic == "/imu":
            graph.wait(lambda: filtered and graph.client.count_publishers("/tf") == 2)
        elif time > 300 and topic == "/imu":
            # No velocity, fix or set need come first.
            graph.wait(lambda now=time: time_of(filtered[-1]) >= now)
    dive.reach(graph, rows, dive.END - 20)
    dive.assert_truth_inside(rows)

    assert set(dive.DRIVERS["/imu"][1][101:]) <= set(map(time_of, filtered))
    assert list(map(time_of, filtered)) == sorted(set(map(time_of, filtered)))
    for message in (message for message in filtered if time_of(message) > 300):
        pose, motion, (x, y, z, yaw) = message.pose.pose, message.twist.twist, dive.pose(time_of(message))
        assert (message.header.frame_id, message.child_frame_id) == ("map", "base_link")
        assert math.dist((pose.position.x, pose.position.y, pose.position.z), (x, y, z)) < 0.25
        assert angles(pose.orientation) == pytest.approx((0, 0, yaw), abs=0.01)
        assert (motion.linear.x, motion.linear.y, motion.angular.z) == pytest.approx((1, 0, dive.TURN), abs=0.06)
        assert all(0 < variance < 10 for variance in [*message.pose.covariance[::7], *message.twist.covariance[::7]])
    variance = {time_of(message): message.pose.covariance[0] for message in filtered}
    assert variance[1098] > 1.5 * variance[801]

    assert len(earth) > 100
    for fix in earth[10:]:
        x = (fix.longitude - dive.ORIGIN["lon"]) * dive.DEGREE[1]
        y = (fix.latitude - dive.ORIGIN["lat"]) * dive.DEGREE[0]
        assert math.dist((x, y), dive.pose(time_of(fix))[:2]) < 0.25
    for parent in ("map", "odom"):
        assert [link for link in links(transforms, parent) if time_of(link) in dive.NO_LOCK[50:]], parent


def test_odom_to_base_link_turns_and_tilts_with_the_imu(graph):
    error = {"vx": 0.01, "vy": 0.01, "vz": 0.01, "yaw": 0.01, "pitch": 0.01, "roll": 0.01}
    eel = explorer({"error": error, "attitude": {"topic": "/imu"}, "max_yaw_rate": 1}, start={"x": 0, "y": 0, "z": 0})
    transforms, filtered = graph.collect(TFMessage, "/tf"), graph.collect(Odometry, "odometry/filtered")
    graph.launch("rov.launch.xml", mission=write_mission(graph, eel, dimension=3))
    imu, dvl, ticks = graph.publisher(Imu, "imu"), graph.publisher(TwistStamped, "odom"), iter(range(10_000))
    roll, rate = 0.3, 0.01

    def turn_on_the_spot():
        tenths = next(ticks)
        (sr, cr), (sy, cy) = [(math.sin(angle / 2), math.cos(angle / 2)) for angle in (roll, 1 + rate * tenths / 10)]
        gyro = Vector3(y=rate * math.sin(roll), z=rate * math.cos(roll))
        orientation = Quaternion(x=sr * cy, y=sr * sy, z=cr * sy, w=cr * cy)
        imu.publish(Imu(header=header(tenths), orientation=orientation, angular_velocity=gyro))
        if tenths % 5 == 0:
            dvl.publish(twist(tenths, vx=0.0))
        return filtered and len(links(transforms, "odom")) > 20

    graph.wait(turn_on_the_spot)
    first, *_, last = links(transforms, "odom")[1:]
    assert {time_of(link) % 50 for link in links(transforms, "odom")} != {0}
    turned = angles(first.transform.rotation)[2] + rate * (time_of(last) - time_of(first)) / 100
    assert angles(last.transform.rotation) == pytest.approx((roll, 0, turned), abs=1e-4)
    expected = (roll, 0, 1 + rate * time_of(filtered[-1]) / 100)
    assert angles(filtered[-1].pose.pose.orientation) == pytest.approx(expected, abs=1e-3)
    spin = filtered[-1].twist.twist.angular
    assert (spin.y, spin.z) == pytest.approx((rate * math.sin(roll), rate * math.cos(roll)))


def test_zeros_with_a_variance_of_minus_one_or_infinity_are_no_standstill(graph):
    variances = {"minus": -1.0, "endless": math.inf}
    eel = explorer({"max_speed": 1.2, "max_yaw_rate": 0.001})
    rows, statuses = graph.enclosures(), graph.diagnostics()
    graph.launch("team.launch.xml", mission=write_mission(graph, explorers=dict.fromkeys(variances, eel)))
    for name, variance in variances.items():
        driver = graph.publisher(TwistWithCovarianceStamped, f"{name}/odom")
        for tenths in range(41):
            has_lock = not 10 <= tenths < 30
            message = twist(tenths, TwistWithCovarianceStamped, vx=float(has_lock))
            message.twist.covariance[[0, 7, 14]] = 1e-4 if has_lock else variance
            driver.publish(message)
        row = row_at(graph, rows, 40, name)
        assert holds(row, 4, 0) and width(row) < 5
        status(graph, statuses, f"odometry: {name} odometry", lost_lock="20")


def test_the_guard_is_never_wrong_and_counts_down_while_the_solver_is_gone(graph):
    reef = {"keep_out": {"reef": [[5, -9], [9, -9], [9, 9], [5, 9]]}}
    eel = explorer({"max_speed": 2}, start={"x": [-0.3, 0.3], "y": 0, "yaw": 0})
    mission, verdicts = write_mission(graph, eel, guard=reef), graph.collect(Guard, "eel/guard")
    graph.node("odometry", mission=mission)
    solver, driver = graph.node("solver", mission=mission), graph.publisher(TwistStamped, "eel/odom")
    drive(driver, range(10))
    safe = graph.wait(lambda: [one for one in verdicts if time_of(one) == 90 and one.margin > 3.75])[0]
    assert (safe.state, safe.zone) == (Guard.SAFE, "reef") and safe.margin < 3.8
    assert safe.safe_for == pytest.approx(safe.margin / 2)
    ticks = iter(range(10, 10_000))

    def drive_until(state):
        while not (verdicts and verdicts[-1].state == state):
            drive(driver, [tenths := next(ticks)])
            # A verdict on the set of this row, and not on an earlier one that has faded.
            graph.wait(lambda t=tenths: [time_of(verdict) for verdict in verdicts].count(10 * t) >= copies)
        return verdicts[-1]

    copies = 2
    assert 450 <= time_of(drive_until(Guard.UNSURE)) <= 470
    assert 530 < time_of(drive_until(Guard.BREACHED)) <= 550
    drive_until(Guard.SAFE)
    drive(driver, [next(ticks) for _ in range(20)])
    graph.wait(lambda: verdicts[-1].margin > 1.9)
    solver.kill()
    copies, last = 1, verdicts[-1]
    assert time_of(drive_until(Guard.UNSURE)) - time_of(last) == pytest.approx(100 * last.safe_for, abs=15)
    for verdict in verdicts:
        x = time_of(verdict) / 100
        assert verdict.state in (Guard.UNSURE, Guard.BREACHED if 5 <= x <= 9 else Guard.SAFE)
        assert verdict.margin <= min(abs(x - 5), abs(x - 9))


def test_a_late_subscriber_gets_the_newest_enclosure_first(graph):
    rows = graph.enclosures()
    graph.launch("team.launch.xml", mission=write_mission(graph))
    driver = graph.publisher(TwistStamped, "eel/odom")
    drive(driver, range(5))
    for tenths in range(5, 12):
        drive(driver, [tenths])
        row_at(graph, rows, tenths)
    for topic in ("enclosures", "eel/newest_enclosure"):
        late = graph.collect(Enclosures, topic, LATCHED)
        graph.wait(lambda messages=late: messages and messages[-1].enclosures[-1].stamp == header(11).stamp)
        assert len(late) == 1 or topic != "enclosures"


def test_each_of_two_solvers_names_the_other(graph):
    mission, statuses = write_mission(graph), graph.diagnostics()
    first = graph.node("solver", mission=mission, out="one")
    status(graph, statuses, "solver: other solvers", level=0)
    second = graph.node("solver", mission=mission, out="two")
    graph.wait(lambda: f"process {second.child.pid}" in first.output and f"process {first.child.pid}" in second.output)
    status(graph, statuses, "solver: other solvers", level=2)
    assert second.stop() == 0
    status(graph, statuses, "solver: other solvers", level=0)


def test_the_preset_runs_and_killed_nodes_come_back_with_the_truth_inside(graph):
    preset = graph.launch("rov.launch.xml", mission=PREFIX / "share/electroloc/config/missions/rov.yaml")
    for topic, kind in {"dvl/twist": TwistStamped, "imu/data": Imu, "usbl/fix": NavSatFix}.items():
        graph.client.destroy_publisher(graph.publisher(kind, topic))
    assert preset.stop() == 0

    eel = explorer({"error": ERRORS, "max_speed": 1.5, "max_yaw_rate": 0.01, "max_gap": 0.15})
    rows, filtered = graph.enclosures(), graph.collect(Odometry, "odometry/filtered")
    launch = graph.launch("rov.launch.xml", mission=write_mission(graph, eel), out="out")
    driver, ticks = graph.publisher(TwistStamped, "odom"), iter(range(100_000))
    children = Path(f"/proc/{launch.child.pid}/task/{launch.child.pid}/children")

    drive(driver, [next(ticks) for _ in range(5)])
    graph.wait(lambda: drive(driver, [next(ticks)]) or filtered)
    before = set(children.read_text().split())
    for child in before:
        os.kill(int(child), signal.SIGKILL)
    graph.wait(lambda: len(set(children.read_text().split()) - before) == 3)
    filtered.clear()
    goal = next(ticks) + 1
    graph.wait(lambda: drive(driver, [next(ticks)]) or (filtered and seconds(rows[-1].stamp) > EPOCH + goal / 10))
    assert all(row.guaranteed and holds(row, seconds(row.stamp) - EPOCH, 0) for row in rows)
    assert width(rows[-1]) < math.inf and "resumed" in launch.output and launch.stop() == 0
