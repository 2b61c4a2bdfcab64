<?xml version="1.0"?>
<!-- One robot's sensing nodes, in its namespace. It may be an explorer, a beacon or both. -->
<launch>
  <arg name="mission" description="The mission file, or its folder"/>
  <arg name="robot" description="Its name in the mission"/>
  <arg name="namespace" default="$(var robot)" description="Where its sensor topics are; needed if its name is no valid namespace"/>
  <arg name="station" default="" description="The namespace of the solver"/>
  <arg name="use_sim_time" default="false" description="Take time from /clock"/>
  <arg name="config" default="$(find-pkg-share electroloc)/config/team.yaml" description="The nodes' parameters"/>
  <arg name="respawn" default="true" description="Start a node again if it dies"/>

  <include file="$(find-pkg-share electroloc)/launch/ending.launch.py"/>
  <node pkg="electroloc" exec="odometry" namespace="$(var namespace)" output="screen" respawn="$(var respawn)" respawn_delay="0.5">
    <param from="$(var config)"/>
    <param name="mission" value="$(var mission)" type="str"/>
    <param name="robot" value="$(var robot)" type="str"/>
    <param name="station" value="/$(var station)" type="str"/>
    <param name="use_sim_time" value="$(var use_sim_time)"/>
  </node>
  <node pkg="electroloc" exec="electric_sense" namespace="$(var namespace)" output="screen" respawn="$(var respawn)" respawn_delay="0.5">
    <param from="$(var config)"/>
    <param name="mission" value="$(var mission)" type="str"/>
    <param name="robot" value="$(var robot)" type="str"/>
    <param name="station" value="/$(var station)" type="str"/>
    <param name="use_sim_time" value="$(var use_sim_time)"/>
  </node>
</launch>
