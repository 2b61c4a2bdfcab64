<?xml version="1.0"?>
<!-- All four nodes on one computer, serving every robot of the mission. -->
<launch>
  <arg name="mission" description="The mission file, or its folder"/>
  <arg name="namespace" default="" description="The team's namespace"/>
  <arg name="use_sim_time" default="false" description="Take time from /clock"/>
  <arg name="out" default="results" description="The folder for journals and results"/>
  <arg name="config" default="$(find-pkg-share electroloc)/config/team.yaml" description="The nodes' parameters"/>
  <arg name="resume" default="auto" description="Go on with the last journal: auto (after a crash), always or never"/>
  <arg name="respawn" default="true" description="Start a node again if it dies"/>
  <arg name="rviz" default="false" description="Open RViz"/>

  <node pkg="electroloc" exec="odometry" namespace="$(var namespace)" output="screen" respawn="$(var respawn)" respawn_delay="0.5">
    <param from="$(var config)"/>
    <param name="mission" value="$(var mission)" type="str"/>
    <param name="use_sim_time" value="$(var use_sim_time)"/>
  </node>
  <node pkg="electroloc" exec="electric_sense" namespace="$(var namespace)" output="screen" respawn="$(var respawn)" respawn_delay="0.5">
    <param from="$(var config)"/>
    <param name="mission" value="$(var mission)" type="str"/>
    <param name="use_sim_time" value="$(var use_sim_time)"/>
  </node>
  <include file="$(find-pkg-share electroloc)/launch/station.launch.xml">
    <arg name="mission" value="$(var mission)"/>
  </include>
</launch>
