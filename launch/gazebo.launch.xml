<?xml version="1.0"?>
<!-- A physics engine moves the robots, simulated sensors measure them, and the four nodes locate them. -->
<launch>
  <arg name="mission" default="$(find-pkg-share electroloc)/config/gazebo/mission.yaml" description="The mission file, or its folder"/>
  <arg name="sensors" default="$(find-pkg-share electroloc)/config/gazebo/sensors.yaml" description="The parameters of the simulated sensors"/>
  <arg name="harmonic" default="true" description="Start Gazebo Harmonic and its bridge; false: another engine publishes /clock and the true poses"/>
  <arg name="world" default="$(find-pkg-share electroloc)/config/gazebo/cave.sdf" description="Gazebo's world"/>
  <arg name="bridge" default="$(find-pkg-share electroloc)/config/gazebo/bridge.yaml" description="The topics that ros_gz_bridge carries"/>
  <arg name="gui" default="true" description="Open Gazebo's window"/>
  <arg name="wander_speed" default="0.2" description="The speed in m/s at which the explorers roam; 0: drive them yourself on NAME/cmd_vel"/>
  <arg name="seed" default="1" description="The seed of the sensors' errors"/>
  <arg name="namespace" default="" description="The team's namespace"/>
  <arg name="out" default="results" description="The folder for journals and results"/>
  <arg name="config" default="$(find-pkg-share electroloc)/config/playback.yaml" description="The four nodes' parameters"/>
  <arg name="rviz" default="false" description="Open RViz"/>

  <include if="$(var harmonic)" file="$(find-pkg-share electroloc)/launch/harmonic.launch.xml">
    <arg name="world" value="$(var world)"/>
    <arg name="bridge" value="$(var bridge)"/>
  </include>
  <node pkg="electroloc" exec="physics_sensors" namespace="$(var namespace)" output="screen">
    <param from="$(var sensors)"/>
    <param name="mission" value="$(var mission)" type="str"/>
    <param name="wander_speed" value="$(var wander_speed)"/>
    <param name="seed" value="$(var seed)"/>
    <param name="use_sim_time" value="true"/>
  </node>
  <include file="$(find-pkg-share electroloc)/launch/team.launch.xml">
    <arg name="mission" value="$(var mission)"/>
    <arg name="use_sim_time" value="true"/>
    <arg name="resume" value="never"/>
    <arg name="respawn" value="false"/>
    <arg name="ends_with" value="physics_sensors,solver"/>
  </include>
</launch>
