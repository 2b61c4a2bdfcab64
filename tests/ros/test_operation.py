"""Names, parameters and services, as an operator uses them."""

import json
import math
import subprocess

import pytest
from electroloc_msgs.msg import Box, Detection, Detections, Interval, PoseBox
from electroloc_msgs.srv import SetStart
from geometry_msgs.msg import TwistStamped
from harness import holds, table, width
from rcl_interfaces.msg import Parameter, ParameterValue
from rcl_interfaces.srv import DescribeParameters, GetParameters, SetParameters
from robot import drive, explorer, header, row_at, status, write_mission
from std_srvs.srv import Trigger
from tf2_msgs.msg import TFMessage


def place(x, y):
    return PoseBox(position=Box(x=Interval(low=x, high=x + 0.1), y=Interval(low=y, high=y + 0.1)))


def test_robots_in_their_namespaces_reach_the_station_whoever_starts_late(graph):
    mission = write_mission(graph, explorers={"early": explorer(), "late": explorer()})
    graph.launch("robot.launch.xml", mission=mission, robot="early", station="shore")
    drive(graph.publisher(TwistStamped, "/early/odom"), range(11))

    rows = graph.enclosures("/shore/enclosure_log")
    graph.launch("station.launch.xml", mission=mission, namespace="shore")
    assert holds(row_at(graph, rows, 10, "early"), 1, 0)

    graph.launch("robot.launch.xml", mission=mission, robot="late", namespace="fleet/two", station="shore")
    drive(graph.publisher(TwistStamped, "/fleet/two/odom"), range(5000, 5021))
    row = row_at(graph, rows, 5020, "late")
    assert holds(row, 2, 0) and width(row) < 0.1


def test_topics_are_remapped_and_frames_are_settings(graph):
    transforms = graph.collect(TFMessage, "/tf")
    frames = {"odom_frame": "/wet/odom", "base_frame": "/hull"}
    graph.node("odometry", "-r", "__ns:=/wet", "-r", "odom:=/dvl", mission=write_mission(graph), robot="eel", **frames)
    driver, ticks = graph.publisher(TwistStamped, "/dvl"), iter(range(10_000))
    [link] = graph.wait(lambda: drive(driver, [next(ticks)]) or transforms)[-1].transforms
    assert (link.header.frame_id, link.child_frame_id) == ("wet/odom", "hull")


def test_parameters_are_described_logged_and_checked(graph):
    config = graph.folder / "config.yaml"
    config.write_text("/**/solver:\n  ros__parameters: {window: 20, max_dealy: 1.0}\n")
    solver = graph.node("solver", "--params-file", config, mission=write_mission(graph))
    assert graph.call(GetParameters, "solver/get_parameters", names=["window"]).values[0].double_value == 20
    assert (
        "late"
        in graph.call(DescribeParameters, "solver/describe_parameters", names=["window"]).descriptors[0].description
    )
    change = Parameter(name="window", value=ParameterValue(type=3, double_value=5.0))
    assert not graph.call(SetParameters, "solver/set_parameters", parameters=[change]).results[0].successful
    assert "`max_dealy` is ignored; did you mean `max_delay`?" in solver.output
    assert "window=20 " in solver.output
    assert solver.stop() == 0
    assert not list((graph.folder / "results").glob("run_*"))


@pytest.mark.parametrize(
    ("name", "parameters", "cause"),
    [
        ("solver", {"window": "long"}, "`window` must be a number"),
        ("solver", {"window": -1}, "`window` must be above 0"),
        ("odometry", {"robot": "eal"}, "did you mean `eel`"),
        ("map_publisher", {"z_min": 2, "z_max": 1}, "`z_min` must not exceed"),
        ("odometry", {"robots": "[a, 1"}, "cannot start ROS"),
    ],
)
def test_a_bad_parameter_gets_status_2_and_its_cause(graph, name, parameters, cause):
    node = graph.node(name, mission=write_mission(graph), **parameters)
    assert graph.finish(node) == 2
    assert cause in node.output


def test_services_place_save_and_reset(graph):
    rows = graph.enclosures()
    graph.launch("team.launch.xml", mission=write_mission(graph), out="out")
    assert not graph.call(Trigger, "solver/save").success
    assert not graph.call(SetStart, "solver/set_start", explorer="eal", pose=place(0.0, 0.0)).success
    assert not graph.call(SetStart, "solver/set_start", pose=place(math.nan, 0.0)).success
    assert graph.call(SetStart, "solver/set_start", pose=place(10.0, 10.0)).success
    driver = graph.publisher(TwistStamped, "eel/odom")
    drive(driver, range(11))
    assert holds(row_at(graph, rows, 10), 11.05, 10.05)

    assert graph.call(SetStart, "solver/set_start", explorer="eel", pose=place(-5.0, 0.0)).success
    drive(driver, range(11, 21))
    row = row_at(graph, rows, 20)
    assert holds(row, -3.95, 0.05) and width(row) < 0.2
    saved = graph.call(Trigger, "solver/save")
    assert saved.success and "run_001" in saved.message
    track = table(graph.folder / "out/run_001/results/eel.csv")
    assert len(track) == 21 and track[-1]["x_min"] <= -3.95 <= track[-1]["x_max"]

    # The robot has moved since its start, so a reset must not put it back there.
    assert graph.call(Trigger, "solver/reset").success
    drive(driver, range(21, 31))
    assert width(row_at(graph, rows, 30)) == math.inf
    assert graph.call(SetStart, "solver/set_start", use_mission_start=True).success
    drive(driver, range(31, 41))
    assert holds(row_at(graph, rows, 40, such_that=lambda row: width(row) < 0.1), 1, 0)
    assert "run_002" in graph.call(Trigger, "solver/save").message


def test_a_contradiction_is_reported_and_the_results_are_still_saved(graph):
    (graph.folder / "map.csv").write_text("id,x_min,x_max,y_min,y_max\nrock,4,4,0,0\n")
    eel = explorer(detections={"error": {"range": 0.05}})
    statuses = graph.diagnostics()
    graph.launch("team.launch.xml", mission=write_mission(graph, eel, landmarks={"file": "map.csv"}), out="out")
    drive(graph.publisher(TwistStamped, "eel/odom"), range(11), vx=0.0)
    too_near = Detections(header=header(5), detections=[Detection(range=1.0, target="rock")])
    graph.publisher(Detections, "eel/detections").publish(too_near)
    assert "contradicts" in status(graph, statuses, "solver: eel detections", contradictions="1", level=2)["message"]
    assert graph.call(Trigger, "solver/save").success
    assert json.loads((graph.folder / "out/latest_run/results/summary.json").read_text())["contradictions"]


STUCK = {
    "leaving the graph": "int rcl_node_fini(void *node) { for (;;) pause(); }",
    "exit handlers": "__attribute__((destructor)) void at_exit(void) { for (;;) pause(); }",
}


@pytest.mark.parametrize("has_mission", [True, False])
@pytest.mark.parametrize("stage", STUCK)
def test_a_node_stops_even_if_the_middleware_never_shuts_down(graph, stage, has_mission):
    source, library = graph.folder / "stuck.c", graph.folder / "stuck.so"
    source.write_text(f"#include <unistd.h>\n{STUCK[stage]}\n")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source], check=True)
    mission = {"mission": write_mission(graph)} if has_mission else {}
    node = graph.node("odometry", prefix=("env", f"LD_PRELOAD={library}"), **mission)
    graph.wait(lambda: ("parameters:" if has_mission else "waiting for a path") in node.output)
    assert node.stop() == 0
    assert ("DDS did not shut down" in node.output) == (stage == "leaving the graph")
