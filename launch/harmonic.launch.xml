<?xml version="1.0"?>
<!-- Gazebo Harmonic and its bridge, for gazebo.launch.xml. It needs ros_gz and `ros2 launch`.
     Checked against the sources of gz-sim and ros_gz, but not run. -->
<launch>
  <arg name="world" description="Gazebo's world"/>
  <arg name="bridge" description="The topics that ros_gz_bridge carries"/>
  <arg name="gui" default="true" description="Open Gazebo's window"/>
  <arg name="namespace" default="" description="The team's namespace"/>

  <set_env name="GZ_SIM_RESOURCE_PATH" value="$(find-pkg-share electroloc)/config/gazebo/models:$(env GZ_SIM_RESOURCE_PATH '')"/>
  <let if="$(var gui)" name="gz_flags" value="-r"/>
  <let unless="$(var gui)" name="gz_flags" value="-r -s"/>
  <include file="$(find-pkg-share ros_gz_sim)/launch/gz_sim.launch.py">
    <arg name="gz_args" value="$(var gz_flags) $(var world)"/>
    <arg name="on_exit_shutdown" value="true"/>
  </include>
  <node pkg="ros_gz_bridge" exec="parameter_bridge" namespace="$(var namespace)" output="screen">
    <param name="config_file" value="$(var bridge)" type="str"/>
  </node>
</launch>
