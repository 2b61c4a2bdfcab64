# Parameters for one marine vehicle, in the place of robot_localization. team.yaml lists the other
# settings. The topics and the sensors' bounds belong to the mission: see missions/rov.yaml.

/**/odometry:
  ros__parameters:
    single_robot: true    # odometry/filtered, not rov/odometry/filtered
    odom_frame: odom
    base_frame: base_link
    publish_tf: true      # odom -> base_link; a DVL's driver seldom publishes it

/**/solver:
  ros__parameters:
    window: 120.0         # a whole run of a slow USBL's outlier budget
    # A DVL's own pose is often reset with its driver, so one near zero proves no fresh start.
    fresh_start_radius: -1.0

/**/map_publisher:
  ros__parameters:
    single_robot: true
    odom_frame: odom      # map -> odom
