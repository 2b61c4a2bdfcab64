<?xml version="1.0"?>
<!-- A bag or a CSV mission through the live nodes. It stops by itself, and the solver then saves the results. -->
<launch>
  <arg name="mission" description="The mission file, or its folder"/>
  <arg name="bag" default="" description="A rosbag2 folder or file; empty: the streams that the mission names"/>
  <arg name="rate" default="1" description="Times real time; 0: as fast as the nodes can go"/>
  <arg name="loop" default="false" description="Play again and again"/>
  <arg name="player" default="auto" description="auto (`ros2 bag play` where it can serve), rosbag2 or own"/>
  <arg name="fix_delay" default="0" description="Play each fix this many seconds after its stamp"/>
  <arg name="late_fixes" default="" description="The position sensors that this is done to, separated by commas; empty: all"/>
  <arg name="namespace" default="" description="The team's namespace"/>
  <arg name="out" default="results" description="The folder for journals and results"/>
  <arg name="config" default="$(find-pkg-share electroloc)/config/playback.yaml" description="The nodes' parameters"/>
  <arg name="rviz" default="false" description="Open RViz"/>

  <node pkg="electroloc" exec="player" namespace="$(var namespace)" output="screen">
    <param name="mission" value="$(var mission)" type="str"/>
    <param name="bag" value="$(var bag)" type="str"/>
    <param name="rate" value="$(var rate)"/>
    <param name="fix_delay" value="$(var fix_delay)"/>
    <param name="late_fixes" value="$(var late_fixes)" type="str"/>
    <param name="loop" value="$(var loop)"/>
    <param name="player" value="$(var player)" type="str"/>
  </node>
  <include file="$(find-pkg-share electroloc)/launch/team.launch.xml">
    <arg name="mission" value="$(var mission)"/>
    <arg name="use_sim_time" value="true"/>
    <arg name="resume" value="never"/>
    <arg name="respawn" value="false"/>
    <arg name="ends_with" value="player,solver"/>
  </include>
</launch>
