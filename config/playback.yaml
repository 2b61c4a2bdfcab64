# Parameters for simulations and replays. team.yaml lists the other settings.

/**/odometry:
  ros__parameters:
    # The player checks that every message arrived, so an uneven recording is read as it is offline.
    gap_factor: 0
    publish_tf: true      # no driver is there to publish odom -> base_link
