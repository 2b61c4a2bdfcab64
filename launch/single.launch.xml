<?xml version="1.0"?>
<!-- All in one for a lone robot: plain topic names (odom, detections) and the frames map, odom and base_link. -->
<launch>
  <arg name="mission" description="The mission file, or its folder"/>
  <arg name="namespace" default="" description="Where the robot's topics are"/>
  <arg name="use_sim_time" default="false" description="Take time from /clock"/>
  <arg name="out" default="results" description="The folder for journals and results"/>
  <arg name="config" default="$(find-pkg-share electroloc)/config/single.yaml" description="The nodes' parameters"/>
  <arg name="resume" default="auto" description="Go on with the last journal: auto (after a crash), always or never"/>
  <arg name="respawn" default="true" description="Start a node again if it dies"/>
  <arg name="rviz" default="false" description="Open RViz"/>

  <include file="$(find-pkg-share electroloc)/launch/team.launch.xml">
    <arg name="mission" value="$(var mission)"/>
  </include>
</launch>
