"""When a start box holds, and how an operator places a robot that it does not hold for."""

import math

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, TwistStamped
from harness import holds, width
from nav_msgs.msg import Odometry
from robot import drive, explorer, heading, odometry, row_at, write_mission
from tf2_msgs.msg import TFMessage


def click(x, y, frame="map"):
    """As the tool "2D Pose Estimate" of RViz sends it."""
    message = PoseWithCovarianceStamped()
    message.header.frame_id = frame
    message.pose.pose.position.x, message.pose.pose.position.y = x, y
    message.pose.pose.orientation = heading(0.0)
    message.pose.covariance[[0, 7, 35]] = 0.25, 0.25, 0.0685
    return message


def launch_anew(graph, topic, kind, **arguments):
    """The launch and its driver, once the last launch has left the graph."""
    graph.wait(lambda: not graph.client.count_subscribers(topic))
    return graph.launch("single.launch.xml", out="out", **arguments), graph.publisher(kind, topic)


def test_a_relaunch_in_mid_dive_leaves_the_robot_unbounded_and_unpublished_until_a_click(graph):
    mission, rows = write_mission(graph), graph.enclosures()
    first, driver = launch_anew(graph, "odom", TwistStamped, mission=mission)
    drive(driver, range(51))
    assert holds(row_at(graph, rows, 50), 5, 0) and first.stop() == 0
    assert "eel is put in its start box" in first.output

    poses, filtered = graph.collect(PoseStamped, "pose"), graph.collect(Odometry, "odometry/filtered")
    transforms = graph.collect(TFMessage, "/tf")
    second, driver = launch_anew(graph, "odom", TwistStamped, mission=mission)
    graph.wait(lambda: all(map(graph.client.count_publishers, ("pose", "odometry/filtered"))))
    drive(driver, range(100, 121))
    row = row_at(graph, rows, 120)
    assert width(row) == math.inf and math.isnan(row.estimate[0])
    assert "start box is not used" in second.output and "initialpose" in second.output

    rviz = graph.publisher(PoseWithCovarianceStamped, "initialpose")
    rviz.publish(click(0.0, 0.0, frame="odom"))
    graph.wait(lambda: "make `map` the fixed frame" in second.output)
    graph.wait(lambda: transforms)
    assert not poses and not filtered
    assert {link.header.frame_id for message in transforms for link in message.transforms} == {"odom"}
    rviz.publish(click(12.3, 0.4))
    row = row_at(graph, rows, 120, such_that=lambda row: width(row) < 3.01)
    assert holds(row, 12, 0, yaw=0) and width(row) >= 3
    ticks = iter(range(121, 10_000))
    graph.wait(lambda: drive(driver, [next(ticks)]) or (poses and filtered))
    assert all(pose.pose.position.x > 11 for pose in [*poses, *(message.pose for message in filtered)])


def test_the_drivers_pose_and_the_settings_decide_whether_a_relaunch_is_a_fresh_start(graph):
    mission, rows = write_mission(graph, explorer(start={"x": [6, 8], "y": [-1, 1], "yaw": 0})), graph.enclosures()
    forgetful = graph.folder / "forgetful.yaml"
    forgetful.write_text(
        "/**: {ros__parameters: {single_robot: true}}\n/**/solver: {ros__parameters: {relaunch_within: 0.001}}"
    )
    launches = [
        (30.0, {}, True),
        (31.0, {}, False),
        (0.1, {}, True),
        (7.0, {}, True),
        (31.0, {"resume": "never"}, True),
        (31.0, {"config": forgetful}, True),
    ]
    for number, (x, arguments, is_fresh) in enumerate(launches):
        launch, driver = launch_anew(graph, "odom", Odometry, mission=mission, **arguments)
        for tenths in range(6):
            driver.publish(odometry(100 * number + tenths, heading(0), x=x + tenths / 10))
        row = row_at(graph, rows, 100 * number + 5)
        assert holds(row, 7.5, 0) and (width(row) < 2.1) == is_fresh, number
        assert launch.stop() == 0 and ("put in its start box" in launch.output) == is_fresh
