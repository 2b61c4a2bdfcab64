# Parameters for a lone robot with plain topic and frame names. team.yaml lists the other settings.

/**/odometry:
  ros__parameters:
    single_robot: true    # odom and detections, not eel1/odom and eel1/detections
    odom_frame: odom
    base_frame: base_link
    publish_tf: false     # set it if the driver does not publish odom -> base_link

/**/electric_sense:
  ros__parameters:
    single_robot: true    # the robot's own current; beacons keep their names

/**/map_publisher:
  ros__parameters:
    single_robot: true    # pose and path
    odom_frame: odom
