<?xml version="1.0"?>
<package format="3">
  <name>electroloc</name>
  <version>0.1.0</version>
  <description>Guaranteed localization and mapping for teams of underwater robots</description>
  <!-- The format demands an address; this one is reserved and reaches nobody. -->
  <maintainer email="none@example.invalid">The electroloc project</maintainer>
  <license>MIT</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>cargo</buildtool_depend>
  <build_depend>libclang-dev</build_depend>
  <depend>diagnostic_msgs</depend>
  <depend>electroloc_msgs</depend>
  <depend>geometry_msgs</depend>
  <depend>nav_msgs</depend>
  <depend>rcl</depend>
  <depend>rcl_action</depend>
  <depend>rosgraph_msgs</depend>
  <depend>sensor_msgs</depend>
  <depend>std_msgs</depend>
  <depend>std_srvs</depend>
  <depend>tf2_msgs</depend>
  <depend>visualization_msgs</depend>
  <exec_depend>launch_xml</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>ros2launch</exec_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
