# Builds the nodes and the offline tool with cargo, and installs them as a ROS 2 package.
cmake_minimum_required(VERSION 3.16)
project(electroloc NONE)

find_package(ament_cmake_core REQUIRED)
find_program(CARGO cargo HINTS "$ENV{HOME}/.cargo/bin")
if(NOT CARGO)
  message(FATAL_ERROR "cargo was not found: install Rust 1.95 or later with rustup")
endif()

if("$ENV{ROS_DISTRO}" STREQUAL "kilted")
  message(FATAL_ERROR "r2r 0.9.7, which the nodes are built on, refuses ROS 2 Kilted: use Jazzy or Humble")
endif()

get_filename_component(WORKSPACE "${PROJECT_SOURCE_DIR}" REALPATH)
get_filename_component(WORKSPACE "${WORKSPACE}" DIRECTORY)
set(CARGO_PROFILE release CACHE STRING "The cargo profile: release or dev")
set(CARGO_TARGET_DIR "${WORKSPACE}/target" CACHE PATH "Where cargo builds")
string(REGEX REPLACE "^dev$" "debug" profile_folder "${CARGO_PROFILE}")

# r2r generates bindings for these packages only, and caches them under a hash of this list.
# The last entry names no package: it changes with the message definitions, to renew the cache.
file(GLOB definitions CONFIGURE_DEPENDS "${WORKSPACE}/msgs/msg/*" "${WORKSPACE}/msgs/srv/*")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${definitions})
set(digest "")
foreach(definition ${definitions})
  file(READ "${definition}" text)
  string(MD5 digest "${digest}${text}")
endforeach()
# Without this package, the nodes take a DVL's velocities as a twist only.
ament_index_has_resource(has_dvl rosidl_interfaces marine_acoustic_msgs)
if(has_dvl)
  set(optional_packages marine_acoustic_msgs)
endif()
set(IDL_PACKAGE_FILTER
  diagnostic_msgs electroloc_msgs geometry_msgs nav_msgs rosgraph_msgs sensor_msgs service_msgs
  std_msgs std_srvs tf2_msgs visualization_msgs ${optional_packages} "definitions_${digest}")

# r2r is rebuilt whenever its environment changes. This script fixes it, for clippy and tests too.
foreach(variable ROS_DISTRO AMENT_PREFIX_PATH LD_LIBRARY_PATH)
  set(${variable} "$ENV{${variable}}")
endforeach()
configure_file(cargo.sh.in cargo.sh @ONLY)
add_custom_target(binaries ALL
  COMMAND sh "${PROJECT_BINARY_DIR}/cargo.sh" build --profile "${CARGO_PROFILE}"
          --package electroloc-nodes --package electroloc --bins
  VERBATIM)

set(built "${CARGO_TARGET_DIR}/${profile_folder}")
file(GLOB nodes CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/bin/*")
foreach(node ${nodes})
  get_filename_component(name "${node}" NAME_WE)
  install(PROGRAMS "${built}/${name}" DESTINATION lib/${PROJECT_NAME})
endforeach()
# On the PATH for people, and beside the nodes for the solver and `ros2 run`.
install(PROGRAMS "${built}/electroloc" DESTINATION bin)
install(PROGRAMS "${built}/electroloc" DESTINATION lib/${PROJECT_NAME})
install(PROGRAMS "${WORKSPACE}/tools/launch.py" DESTINATION bin RENAME electroloc-launch)
install(DIRECTORY "${WORKSPACE}/launch" "${WORKSPACE}/config" DESTINATION share/${PROJECT_NAME})

ament_package()
