"""Recordings through the live nodes."""

import json
import os
import sys

import pytest
from electroloc_msgs.msg import Enclosures
from harness import LATCHED, assert_agrees_with_offline, assert_truth_inside, table
from robot import explorer, write_mission


@pytest.mark.parametrize(("scenario", "duration"), [("one_bit", 60), ("survey", 40), ("start_up", 60), ("team", 20)])
def test_a_csv_mission_at_full_speed_loses_nothing_and_agrees_with_the_offline_result(
    graph, simulated, scenario, duration
):
    mission, rows = simulated(scenario, duration), graph.enclosures()
    team = graph.team(mission)
    assert graph.finish(graph.node("player", mission=mission, rate=0)) == 0
    graph.reach(rows, duration - 1)
    assert team.stop() == 0
    assert_truth_inside(rows, mission)
    assert_agrees_with_offline(graph.folder / "out/latest_run/results", mission)


def test_a_bag_at_full_speed_loses_nothing_and_agrees_with_the_offline_result(graph, simulated):
    mission = simulated("wreck", 40, "--bag")
    launch = graph.launch("replay.launch.xml", mission=mission, bag=mission / "bag", rate=0, out="out", namespace="a")
    assert graph.finish(launch) == 0
    assert_agrees_with_offline(graph.folder / "out/latest_run/results", mission, "--bag", mission / "bag")


def test_an_end_box_is_used_only_once_the_whole_mission_has_been_played(graph):
    (graph.folder / "odometry.csv").write_text("time,vx\n" + "".join(f"{tenths / 10},1\n" for tenths in range(1001)))
    mission = write_mission(graph, explorer({"file": "odometry.csv"}, end={"x": [99.9, 100.1]}))
    assert graph.finish(graph.launch("replay.launch.xml", mission=mission, rate=0, out="whole")) == 0
    assert table(graph.folder / "whole/latest_run/results/eel.csv")[-1]["x_max"] < 100.2

    rows = graph.enclosures()
    launch = graph.launch("replay.launch.xml", mission=mission, out="cut")
    graph.wait(lambda: rows)
    assert launch.stop() == 0
    last = table(graph.folder / "cut/latest_run/results/eel.csv")[-1]
    assert last["x_min"] <= last["time"] <= last["x_max"] < 99 and "contradict" not in launch.output


def test_when_the_clock_jumps_back_every_node_starts_afresh_and_says_so(graph, simulated):
    mission, updates = simulated("cave", 10), graph.collect(Enclosures, "enclosures", LATCHED)
    launch = graph.launch("replay.launch.xml", mission=mission, rate=10, loop=True, out="out")
    graph.wait(lambda: len({update.run for update in updates}) >= 3)
    assert launch.stop() == 0
    assert_truth_inside([row for update in updates for row in update.enclosures], mission)
    for node in ("odometry", "electric_sense", "solver", "map_publisher"):
        assert any(f"[{node}]" in line and "afresh" in line for line in launch.output.splitlines()), node
    first, second = (table(graph.folder / f"out/run_00{lap}/results/eel1.csv") for lap in (1, 2))
    assert len(first) == len(second) == len(table(mission / "truth/eel1.csv"))


def test_ros2_bag_play_is_used_where_it_exists_and_what_it_loses_is_reported(graph, simulated):
    """The stand-in for `ros2` notes its arguments and plays nothing."""
    mission, ros2 = simulated("cave", 2, "--bag"), graph.folder / "bin/ros2"
    ros2.parent.mkdir()
    ros2.write_text(f"#!{sys.executable}\nimport json, sys\njson.dump(sys.argv[1:], open('called.json', 'w'))\n")
    ros2.chmod(0o755)
    graph.environment["PATH"] = f"{ros2.parent}{os.pathsep}{os.environ['PATH']}"
    launch = graph.launch("replay.launch.xml", mission=mission, bag=mission / "bag", rate=2, namespace="a")
    assert graph.finish(launch) == 2
    called = " ".join(json.loads((graph.folder / "called.json").read_text()))
    assert called.startswith(f"bag play {mission}/bag ")
    assert "--clock" in called and "--rate 2" in called and "/eel1/odom:=/a/eel1/odom" in called
    assert "--topics /beacon1/current" in called
    assert "did not reach the solver" in launch.output
