"""The launch files, the runner and the install space."""

import os
import shutil
import signal
import subprocess

import pytest
from geometry_msgs.msg import PoseStamped
from harness import (
    LATCHED,
    PREFIX,
    RUNNER,
    assert_agrees_with_offline,
    assert_truth_inside,
    seconds,
    width,
)
from nav_msgs.msg import OccupancyGrid, Path
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import MarkerArray


def test_a_client_sees_enclosures_that_hold_the_simulators_truth(graph):
    rows = graph.enclosures("/team/enclosure_log")
    graph.launch("sim.launch.xml", rate=10, namespace="team", out="out")
    graph.reach(rows, 60)
    assert_truth_inside(rows, graph.folder / "out/latest_simulation")
    assert {row.explorer for row in rows} == {"eel1", "eel2", "eel3"}
    assert sorted(map(width, rows))[len(rows) // 2] < 1.5


def test_live_enclosures_stay_narrow_in_water_that_changes(graph):
    rows = graph.enclosures()
    launch = graph.launch("sim.launch.xml", scenario="warm_cave", duration=120, rate=15, out="out")
    assert graph.finish(launch) == 0
    assert_truth_inside(rows, graph.folder / "out/latest_simulation")
    assert seconds(rows[-1].stamp) > 100
    assert sorted(map(width, rows))[len(rows) // 2] < 1.5
    assert_agrees_with_offline(graph.folder / "out/latest_run/results", graph.folder / "out/latest_simulation")


def test_a_simulation_stops_by_itself_with_the_offline_result(graph):
    launch = graph.launch("sim.launch.xml", duration=120, rate=0, out="out")
    assert graph.finish(launch) == 0
    results = graph.folder / "out/latest_run/results"
    assert_agrees_with_offline(results, graph.folder / "out/latest_simulation")
    assert (results / "report.html").exists()
    assert launch.output.count("finished cleanly") == 5


def test_the_map_publisher_gives_poses_paths_transforms_and_latched_markers_and_grids(graph, simulated):
    poses, transforms = graph.collect(PoseStamped, "eel2/pose"), graph.collect(TFMessage, "/tf")
    mission, first_markers = simulated("cave", 120), graph.collect(MarkerArray, "markers", LATCHED)
    graph.team(mission)
    graph.wait(lambda: first_markers)
    graph.node("player", mission=mission, rate=3)
    graph.wait(lambda: poses and seconds(poses[-1].header.stamp) > 15)
    links = {(link.header.frame_id, link.child_frame_id) for message in transforms for link in message.transforms}
    assert {("map", "eel2/odom"), ("eel2/odom", "eel2/base_link")} <= links

    paths, markers = graph.collect(Path, "eel2/path", LATCHED), graph.collect(MarkerArray, "markers", LATCHED)
    coverage, free_water = (graph.collect(OccupancyGrid, topic, LATCHED) for topic in ("coverage", "map"))
    graph.wait(lambda: paths and markers and free_water and coverage and {0, 100} <= set(coverage[-1].data))
    graph.wait(lambda: len(paths[-1].poses) > 10)
    layers = [marker.ns for marker in markers[-1].markers]
    assert (layers.count("enclosures"), layers.count("beacons"), layers.count("outer_zones")) == (3, 16, 16)
    assert len(coverage[-1].data) == coverage[-1].info.width * coverage[-1].info.height
    assert coverage[-1].header.frame_id == "map"


@pytest.mark.parametrize("how", ["ctrl-c", "sigterm"])
def test_a_signal_stops_every_node_cleanly_and_the_results_are_saved(graph, how):
    rows = graph.enclosures()
    launch = graph.launch("sim.launch.xml", out="out")
    graph.wait(lambda: len(rows) > 10)
    if how == "ctrl-c":
        os.killpg(launch.child.pid, signal.SIGINT)
    else:
        launch.child.send_signal(signal.SIGTERM)
    assert graph.finish(launch) == 0
    assert launch.output.count("finished cleanly") == 5
    assert (graph.folder / "out/latest_run/results/eel1.csv").exists()


def test_a_bad_mission_ends_the_launch_with_status_2_and_names_the_line(graph):
    (graph.folder / "bad.yaml").write_text("version: 1\ndimension: 2\nexplorerz: {}\n")
    launch = graph.launch("team.launch.xml", mission="bad.yaml")
    assert graph.finish(launch) == 2
    assert "bad.yaml:3" in launch.output


def test_a_copy_of_the_install_space_runs_once_sourced(graph):
    moved = graph.folder / "elsewhere"
    shutil.copytree(PREFIX.parent, moved)
    kept = ("HOME", "ROS_DOMAIN_ID", "ROS_AUTOMATIC_DISCOVERY_RANGE", "ROS_LOG_DIR")
    graph.environment = {name: graph.environment[name] for name in kept} | {"PATH": "/usr/bin:/bin"}
    script = f"""source {moved}/setup.bash && command -v electroloc &&
        electroloc-launch electroloc sim.launch.xml duration:=5 rate:=0"""
    shell = graph.start("sourced", "bash", "-c", script)
    assert graph.finish(shell) == 0
    assert str(moved) in shell.output
    assert (graph.folder / "results/latest_run/results/summary.json").exists()


@pytest.mark.parametrize(
    ("body", "words", "cause"),
    [
        ('<executable cmd="true"/>', [], "<executable> inside <launch> is not supported"),
        ('<node pkg="electroloc" exec="solver" launch-prefix="gdb"/>', [], "`launch-prefix` of <node>"),
        ('<let name="a" value="$(eval 1)"/>', [], "$(eval 1) is not supported"),
        ('<let name="a" value="$(var $(var b))"/>', [], "nested"),
        ('<node pkg="electroloc" exec="slover"/>', [], "no executable `slover`"),
        ('<arg name="mission"/>', [], "give mission:="),
        ('<arg name="rate" default="1"/>', ["raet:=2"], "no argument `raet`"),
        ("<arg", [], "line 1"),
    ],
)
def test_the_runner_refuses_what_it_does_not_know(tmp_path, body, words, cause):
    file = tmp_path / "odd.launch.xml"
    file.write_text(f"<launch>{body}</launch>")
    done = subprocess.run([RUNNER, file, *words], capture_output=True, text=True)
    assert done.returncode == 2
    assert cause in done.stderr and "odd.launch.xml" in done.stderr
