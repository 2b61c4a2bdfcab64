# Parameters for a team of robots, with the defaults written out. Copy the file and pass it as
# config:=FILE. Bounds, topics and NED/FRD axes are not here: they belong to the mission file.

/**/odometry:
  ros__parameters:
    # When the mission gives no max_gap, rows further apart than this many usual intervals count
    # as a loss. 0 trusts that no message is ever lost.
    gap_factor: 1.75
    # A driver that publishes nav_msgs/Odometry is taken to publish odom -> base_link as well.
    # Set this if it does not. With a twist alone, or NED axes, the node always publishes it.
    publish_tf: false
    odom_frame: "{robot}/odom"
    base_frame: "{robot}/base_link"
    backlog: 100000       # measurements kept while the solver cannot be reached
    retry_period: 0.2     # s; make it longer than the link's round trip
    silence_timeout: 5.0  # s without a message before /diagnostics warns
    tf_timeout: 2.0       # s that a sensor's first message waits for its frame on /tf_static

/**/electric_sense:
  ros__parameters:
    isolation_time: 2.0   # s of ambient current before a robot is announced as isolated
    backlog: 100000
    retry_period: 0.2
    silence_timeout: 5.0

/**/solver:
  ros__parameters:
    map_frame: map
    window: 60.0          # s kept open to late measurements; make it longer than a partition
    max_delay: 0.1        # s that a measurement may wait before the solver spends less effort
    relaunch_within: 1800.0  # s after a run in which a new one may be in mid-dive
    fresh_start_radius: 0.5  # m from zero at which a driver's pose shows a fresh start
    save_on_exit: true    # solve the whole journal into results/ when a run ends

/**/map_publisher:
  ros__parameters:
    map_frame: map
    odom_frame: "{robot}/odom"
    publish_tf: true      # map -> odom
    pose_rate: 50.0       # Hz, at most
    marker_rate: 2.0
    map_rate: 0.5
    # z_min: -10.0        # m; the depth band of the grids in a 3-D mission
    # z_max: -8.0
