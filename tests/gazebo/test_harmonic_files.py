"""Harmonic cannot run here, but its files can at least be held to agree with each other."""

import xml.etree.ElementTree as ET

import yaml
from classic import CHECKOUT, SHIPPED

MISSION = yaml.safe_load((SHIPPED / "mission.yaml").read_text())


def test_every_robot_of_the_mission_is_in_the_world_inside_its_box():
    includes = ET.parse(SHIPPED / "cave.sdf").findall("world/include")
    poses = {one.findtext("name"): [float(word) for word in one.findtext("pose").split()] for one in includes}
    boxes = {name: robot["start"] for name, robot in MISSION["explorers"].items()}
    boxes |= {name: robot["position"] for name, robot in MISSION["beacons"].items()}
    for name, box in boxes.items():
        pose = dict(zip(("x", "y", "z", "roll", "pitch", "yaw"), poses[name], strict=True))
        assert all(low < pose[axis] < high for axis, (low, high) in box.items()), name


def test_the_bridge_carries_the_clock_and_every_explorer_both_ways():
    entries = yaml.safe_load((SHIPPED / "bridge.yaml").read_text())
    expected = {("/clock", "/clock", "GZ_TO_ROS")}
    for name in MISSION["explorers"]:
        expected.add((f"{name}/true_pose", f"/model/{name}/odometry", "GZ_TO_ROS"))
        expected.add((f"{name}/cmd_vel", f"/model/{name}/cmd_vel", "ROS_TO_GZ"))
    assert {(one["ros_topic_name"], one["gz_topic_name"], one["direction"]) for one in entries} == expected


def test_the_harmonic_launch_file_gets_every_argument_that_it_requires():
    declared = ET.parse(CHECKOUT / "launch/harmonic.launch.xml").findall("arg")
    given = ET.parse(CHECKOUT / "launch/gazebo.launch.xml").findall("include[@if]/arg")
    assert {arg.get("name") for arg in declared if "default" not in arg.attrib} == {arg.get("name") for arg in given}
