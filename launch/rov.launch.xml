<?xml version="1.0"?>
<!-- One vehicle with a DVL, an IMU, a pressure sensor, and a USBL or a GPS. Begin its mission file
     from config/missions/rov.yaml. It publishes odometry/filtered, gps/filtered and both transforms. -->
<launch>
  <arg name="mission" description="The mission file, or its folder"/>
  <arg name="namespace" default="" description="Where the vehicle's topics are"/>
  <arg name="use_sim_time" default="false" description="Take time from /clock"/>
  <arg name="out" default="results" description="The folder for journals and results"/>
  <arg name="config" default="$(find-pkg-share electroloc)/config/rov.yaml" description="The nodes' parameters"/>
  <arg name="resume" default="auto" description="Go on with the last journal: auto (after a crash), always or never"/>
  <arg name="respawn" default="true" description="Start a node again if it dies"/>
  <arg name="rviz" default="false" description="Open RViz"/>

  <node pkg="electroloc" exec="odometry" namespace="$(var namespace)" output="screen" respawn="$(var respawn)" respawn_delay="0.5">
    <param from="$(var config)"/>
    <param name="mission" value="$(var mission)" type="str"/>
    <param name="use_sim_time" value="$(var use_sim_time)"/>
  </node>
  <include file="$(find-pkg-share electroloc)/launch/station.launch.xml">
    <arg name="mission" value="$(var mission)"/>
  </include>
</launch>
