<?xml version="1.0"?>
<!-- A simulated mission through the real nodes. It stops by itself, and the solver then saves the results. -->
<launch>
  <arg name="scenario" default="cave" description="A scenario file, or the name of one that is built in, such as cave or dive"/>
  <arg name="seed" default="1" description="The seed of the simulation"/>
  <arg name="duration" default="0" description="Seconds to simulate; 0: as the scenario says"/>
  <arg name="rate" default="1" description="Times real time; 0: as fast as the nodes can go"/>
  <arg name="fix_delay" default="0" description="Play each fix this many seconds after its stamp"/>
  <arg name="late_fixes" default="" description="The position sensors that this is done to, separated by commas; empty: all"/>
  <arg name="namespace" default="" description="The team's namespace"/>
  <arg name="out" default="results" description="The folder for the simulated mission, journals and results"/>
  <arg name="config" default="$(find-pkg-share electroloc)/config/playback.yaml" description="The nodes' parameters"/>
  <arg name="rviz" default="false" description="Open RViz"/>

  <node pkg="electroloc" exec="simulator" namespace="$(var namespace)" output="screen">
    <param name="scenario" value="$(var scenario)" type="str"/>
    <param name="seed" value="$(var seed)"/>
    <param name="duration" value="$(var duration)"/>
    <param name="rate" value="$(var rate)"/>
    <param name="fix_delay" value="$(var fix_delay)"/>
    <param name="late_fixes" value="$(var late_fixes)" type="str"/>
    <param name="out" value="$(var out)" type="str"/>
  </node>
  <!-- With no mission, the nodes wait for the one that the simulator writes and announces. -->
  <include file="$(find-pkg-share electroloc)/launch/team.launch.xml">
    <arg name="mission" value=""/>
    <arg name="use_sim_time" value="true"/>
    <arg name="resume" value="never"/>
    <arg name="respawn" value="false"/>
    <arg name="ends_with" value="simulator,solver"/>
    <arg name="truth" value="$(var out)/latest_simulation/truth"/>
  </include>
</launch>
