# A first mission for rov.launch.xml. Copy it, and put in your own place, topics and bounds.
# The sets hold the truth only if these bounds do: `electroloc calibrate` proposes them from a dive.
# The sensors' mountings come from /tf_static.
version: 1
dimension: 3
origin: {lat: 32.85, lon: 34.89}    # guess: a place near the dive; x is east of it and y north
explorers:
  rov:
    # There is no `start`: the first fixes place the vehicle, or a pose on /initialpose does.
    odometry:
      topic: /dvl/twist
      attitude: {topic: /imu/data}  # add `world: ned` if the IMU's world is north-east-down
      depth: {topic: /pressure, density: 1025}
      error: {vx: 0.1, vy: 0.1, vz: 0.1, yaw: 0.05, pitch: 0.03, roll: 0.03, z: 0.2}  # guess: for a small DVL and IMU
      unknown: {yaw_bias: [-0.15, 0.15]}  # guess: it must cover the magnetic declination
      max_speed: 1.5                # guess: over ground, with the current
      max_yaw_rate: 1.5             # guess: rad/s
      max_gap: 0.35                 # guess: just under two periods of the DVL
    fixes:                          # keep the sensors that the vehicle has
      gps: {topic: /gps/fix, error: 5, outliers: {at_most: 2, in: 20}}    # guess: metres
      usbl: {topic: /usbl/fix, error: 4, outliers: {at_most: 2, in: 20}}  # guess: metres
# guard:
#   keep_in: {site: [[-200, -200], [200, -200], [200, 200], [-200, 200]]}
#   depth: {max: 90}
