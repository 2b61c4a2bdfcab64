<?xml version="1.0"?>
<!-- The solver and the map, on shore or on one of the robots. -->
<launch>
  <arg name="mission" description="The mission file, or its folder"/>
  <arg name="namespace" default="" description="The team's namespace"/>
  <arg name="use_sim_time" default="false" description="Take time from /clock"/>
  <arg name="out" default="results" description="The folder for journals and results"/>
  <arg name="config" default="$(find-pkg-share electroloc)/config/team.yaml" description="The nodes' parameters"/>
  <arg name="resume" default="auto" description="Go on with the last journal: auto (after a crash), always or never"/>
  <arg name="respawn" default="true" description="Start a node again if it dies"/>
  <arg name="truth" default="" description="A truth folder to check saved results against"/>
  <arg name="rviz" default="false" description="Open RViz"/>

  <!-- The solver saves its results as it stops, which may take longer than launch's 5 s. -->
  <let name="sigterm_timeout" value="600"/>
  <include file="$(find-pkg-share electroloc)/launch/ending.launch.py"/>
  <node pkg="electroloc" exec="solver" namespace="$(var namespace)" output="screen" respawn="$(var respawn)" respawn_delay="0.5">
    <param from="$(var config)"/>
    <param name="mission" value="$(var mission)" type="str"/>
    <param name="use_sim_time" value="$(var use_sim_time)"/>
    <param name="out" value="$(var out)" type="str"/>
    <param name="resume" value="$(var resume)" type="str"/>
    <param name="truth" value="$(var truth)" type="str"/>
  </node>
  <node pkg="electroloc" exec="map_publisher" namespace="$(var namespace)" output="screen" respawn="$(var respawn)" respawn_delay="0.5">
    <param from="$(var config)"/>
    <param name="mission" value="$(var mission)" type="str"/>
    <param name="use_sim_time" value="$(var use_sim_time)"/>
  </node>
  <node if="$(var rviz)" pkg="rviz2" exec="rviz2" namespace="$(var namespace)" args="-d $(find-pkg-share electroloc)/config/electroloc.rviz">
    <param name="use_sim_time" value="$(var use_sim_time)"/>
  </node>
</launch>
