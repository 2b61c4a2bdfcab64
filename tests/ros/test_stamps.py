"""One message with a wild stamp costs that message, and nothing else."""

import dive
from builtin_interfaces.msg import Time
from electroloc_msgs.msg import Current
from geometry_msgs.msg import TwistStamped
from harness import holds, table, width
from robot import ELECTRIC, EPOCH, drive, explorer, header, row_at, status, twist, write_mission

BOOT, FUTURE = Time(sec=12), Time(sec=2_100_000_000)


def stamped(message, stamp):
    message.header.stamp = stamp
    return message


def test_odometry_from_1970_takes_no_start_box_and_odometry_from_the_future_blocks_nothing(graph):
    wild = {"boot": (0, BOOT), "first": (0, FUTURE), "year": (10, FUTURE), "minute": (10, header(700).stamp)}
    mission = write_mission(graph, explorers={name: explorer() for name in wild})
    rows, statuses = graph.enclosures(), graph.diagnostics()
    launch = graph.launch("team.launch.xml", mission=mission, out="out")
    for name, (place, stamp) in wild.items():
        driver = graph.publisher(TwistStamped, f"{name}/odom")
        drive(driver, range(place))
        driver.publish(stamped(twist(0), stamp))
        drive(driver, range(place, 31))
    for name in wild:
        row = row_at(graph, rows, 30, name)
        assert holds(row, 3, 0) and width(row) < 0.1
        assert "far from" in status(graph, statuses, f"odometry: {name} odometry", rejected="1", gaps="0")["message"]
    assert launch.stop() == 0
    for name in wild:
        saved = table(graph.folder / f"out/latest_run/results/{name}.csv")
        assert (len(saved), saved[0]["time"]) == (31, EPOCH)


def test_a_beacon_message_from_the_future_disables_no_beacon(graph):
    beacons = {"buoy": {"position": {"x": 2, "y": 2}}, "mad": {"position": {"x": -2, "y": -2}}}
    eel = explorer(start={"x": [-3, 3], "y": [-3, 3], "yaw": 0})
    rows, statuses = graph.enclosures(), graph.diagnostics()
    graph.launch("team.launch.xml", mission=write_mission(graph, eel, electric=ELECTRIC, beacons=beacons))
    buoy, mad = (graph.publisher(Current, f"{name}/current") for name in beacons)
    mad.publish(Current(header=header(0), current=0.0))
    mad.publish(stamped(Current(current=0.0), FUTURE))
    for tenths in range(1, 6):
        mad.publish(Current(header=header(tenths), current=0.0))
    status(graph, statuses, "solver: mad current", received="6")
    drive(graph.publisher(TwistStamped, "eel/odom"), range(11), vx=0.0)
    buoy.publish(Current(header=header(8), current=20.0))
    assert holds(row_at(graph, rows, 10, such_that=lambda row: width(row) < 1), 2.35, 2)
    status(graph, statuses, "electric_sense: mad current", rejected="1")


def test_wild_stamps_on_every_stream_of_a_dive_leave_its_sets_as_they_were(graph):
    mission, rows = dive.write_mission(graph.folder), graph.enclosures()
    dive.publish_transforms(graph)
    launch = graph.launch("team.launch.xml", mission=mission, out="out")
    publishers = {topic: graph.publisher(type(make(0)), topic) for topic, (make, _, _) in dive.DRIVERS.items()}
    for time, topic, message in dive.messages():
        make, times, delay = dive.DRIVERS[topic]
        if time - delay in times[:2]:
            for stamp in (BOOT, FUTURE):
                publishers[topic].publish(stamped(make(time - delay), stamp))
        publishers[topic].publish(message)
    dive.reach(graph, rows, dive.END - 20, lambda row: width(row) < 1.5)
    assert launch.stop() == 0
    dive.assert_truth_inside(rows)
    dive.assert_saved_dive_is_right(graph.folder / "out/latest_run/results")
