"""Dives: fixes, a DVL that loses lock, sensors at their own rates, mountings and transponders."""

import json
import math

import dive
from dive import assert_saved_dive_is_right, drivers, publish_transforms, reach
from electroloc_msgs.srv import SetStart
from geometry_msgs.msg import TwistStamped
from harness import LATCHED, assert_agrees_with_offline, assert_truth_inside, table, width
from robot import EPOCH, drive, explorer, row_at, status, write_mission
from std_msgs.msg import Empty
from std_srvs.srv import Trigger
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import MarkerArray


def test_a_recorded_dive_keeps_its_mountings_and_agrees_with_the_offline_result(graph):
    mission, rows = dive.write_mission(graph.folder), graph.enclosures()
    bag = dive.write_bag(graph.folder / "dive.mcap", [*dive.messages(), (2100, "/tf_static", dive.transforms())])
    team = graph.team(mission)
    assert graph.finish(graph.node("player", mission=mission, bag=bag, rate=0)) == 0
    reach(graph, rows, dive.END)
    assert team.stop() == 0
    dive.assert_truth_inside(rows)
    for frame in ("dvl", "imu", "gps", "modem"):
        assert f"`{frame}` is at" in team.output
    run = graph.folder / "out/latest_run"
    assert (run / "journal").read_bytes().startswith(b"electroloc journal\n\x02")
    assert_saved_dive_is_right(run / "results")
    assert_agrees_with_offline(run / "results", mission, "--bag", bag)


def test_a_dive_with_drift_narrows_its_constants_and_agrees_with_the_offline_result(graph):
    drift = {"drift": {"burst": 0.1, "per_metre": 0.001}, "unknown": {"scale": [0.2, 2.2], "yaw_bias": [-0.3, 0.3]}}
    mission = dive.write_mission(graph.folder, error={"vz": 0.01, "yaw": 0.005, "z": 0.05}, **drift)
    bag = dive.write_bag(graph.folder / "dive.mcap", [(0, "/tf_static", dive.transforms()), *dive.messages()])
    # A solver that is hurried does not narrow the constants.
    config = graph.folder / "patient.yaml"
    config.write_text(
        "/**/odometry: {ros__parameters: {gap_factor: 0}}\n/**/solver: {ros__parameters: {max_delay: 100.0}}"
    )
    rows, statuses, team = graph.enclosures(), graph.diagnostics(), graph.team(mission, config)
    assert graph.finish(graph.node("player", mission=mission, bag=bag, rate=5)) == 0
    # The last row may wait for an attitude after it.
    last = reach(graph, rows, dive.END - 20, lambda row: width(row) < 10)
    assert math.dist(last.odom_pose[:2], (0, 0)) > 10

    def scale():
        return json.loads(statuses.get("solver: auv odometry", {}).get("scale", "[0.2, 2.2]"))

    # Live, the constants are narrowed every ten seconds, so only the first fixes are sure to count.
    graph.wait(lambda: scale()[1] - scale()[0] < 1.8)
    assert scale()[0] <= 1 <= scale()[1] and team.stop() == 0
    dive.assert_truth_inside(rows)
    assert_agrees_with_offline(graph.folder / "out/latest_run/results", mission, "--bag", bag, within=0.1)


def test_a_live_dive_waits_for_its_mountings_and_outlives_its_solver(graph):
    mission, rows, statuses = dive.write_mission(graph.folder), graph.enclosures(), graph.diagnostics()
    pictures = graph.collect(MarkerArray, "markers", LATCHED)
    solver = graph.node("solver", mission=mission, out="out")
    graph.node("odometry", mission=mission, tf_timeout=600)
    graph.node("map_publisher", mission=mission)
    publish = drivers(graph)
    publish(0, 810)
    status(graph, statuses, "odometry: auv odometry", received="41")
    assert not rows
    publish_transforms(graph)
    # Only the newest row is published again, should the fixes come after it.
    reach(graph, rows, 800, lambda row: width(row) < 1.5)
    publish(810, 1010)
    assert width(reach(graph, rows, 1000, lambda row: width(row) < 8)) > 5
    graph.wait(lambda: any(marker.ns == "fixes" for picture in pictures for marker in picture.markers))

    solver.kill()
    publish(1010, 3000)
    solver = graph.node("solver", mission=mission, out="out")
    reach(graph, rows, dive.END, lambda row: width(row) < 1.5)
    dive.assert_truth_inside(rows)
    lost = str(len(dive.NO_LOCK) // 20)
    status(graph, statuses, "odometry: auv odometry", received="101", gaps="0", rejected="0", lost_lock=lost)
    status(graph, statuses, "solver: auv usbl fixes", received="2", late="0", rejected="0")
    assert "resumed" in solver.output and graph.call(Trigger, "solver/save").success
    assert_saved_dive_is_right(graph.folder / "out/run_001/results")
    answer = graph.call(SetStart, "solver/set_start", use_mission_start=True)
    assert answer.success and f"placed at {EPOCH + dive.END // 100} s" in answer.message


def test_the_diagnostics_ask_for_a_rate_of_turn_and_report_a_mounting_that_came_too_late(graph):
    mission, statuses = dive.write_mission(graph.folder, max_yaw_rate=None), graph.diagnostics()
    graph.node("odometry", mission=mission, tf_timeout=0)
    drivers(graph, ["/imu"])(0, 30)
    assert "max_yaw_rate" in status(graph, statuses, "odometry: mission", level=1)["message"]
    status(graph, statuses, "odometry: auv attitude", received="10")
    publish_transforms(graph)
    assert "tf_timeout" in status(graph, statuses, "odometry: auv attitude", level=2)["message"]


def test_the_diagnostics_show_what_a_decoder_finds(graph):
    mission, statuses = dive.write_mission(graph.folder), graph.diagnostics()
    graph.node("odometry", mission=mission, tf_timeout=0)
    tree = dive.transforms()
    tree.transforms[1].header.frame_id = "mast"
    graph.client.create_publisher(TFMessage, "/tf_static", LATCHED).publish(tree)
    publish, finding = drivers(graph, ["/imu"]), "odometry: auv odometry, finding 1"
    times = iter(range(0, dive.END, 3))
    graph.wait(lambda: publish(time := next(times), time + 1) or finding in statuses)
    assert statuses[finding]["level"] == 1 and "`base_frame`" in statuses[finding]["message"]


def test_the_row_that_is_held_back_comes_out_when_the_mission_is_over_and_meets_the_end_box(graph):
    eel = explorer({"velocity_holds": "before", "error": {"vx": 0.1, "vy": 0.1, "yaw_rate": 0}}, end={"x": 5})
    mission, rows = write_mission(graph, eel), graph.enclosures()
    team = graph.launch("team.launch.xml", mission=mission, out="out")
    drive(graph.publisher(TwistStamped, "eel/odom"), range(51))
    row_at(graph, rows, 49)
    complete = graph.publisher(Empty, "mission_complete")
    graph.wait(lambda: complete.get_subscription_count() == 2)
    complete.publish(Empty())
    row_at(graph, rows, 50)
    assert team.stop() == 0 and "not used" not in team.output
    last = table(graph.folder / "out/latest_run/results/eel.csv")[-1]
    assert last["time"] == EPOCH + 5 and 4.99 < last["x_min"] <= 5 <= last["x_max"] < 5.01


def test_the_simulator_serves_a_dive(graph):
    rows = graph.enclosures()
    late = {"fix_delay": 3, "late_fixes": "usbl"}
    assert graph.finish(graph.launch("sim.launch.xml", scenario="dive", duration=60, rate=15, out="out", **late)) == 0
    mission = graph.folder / "out/latest_simulation"
    assert_truth_inside(rows, mission)
    assert_agrees_with_offline(graph.folder / "out/latest_run/results", mission)
