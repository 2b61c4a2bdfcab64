version: 1
description: Eight robots enter a cave together; six halt once isolated and serve the other two as beacons
dimension: 2
duration: 600
arena: {x: [-3.2, 3.2], y: [-3.2, 3.2]}
electric: {exponent: 3, alpha: [0.8, 1.2], ambient: [-0.5, 0.5], threshold: 12}
explorers:
  - name: eel
    count: 2
    path: &enter {kind: wander, speed: 0.2, from: {x: [-0.6, 0.6], y: [-0.6, 0.6]}}
    start_error: &start {position: 0.02, yaw: 0.02}
    odometry: &odometry
      error: {vx: 0.005, vy: 0.005, yaw_rate: 0.02, yaw: 0.02}
  - name: scout
    count: 6
    path: *enter
    start_error: *start
    odometry: *odometry
    becomes_beacon: {rate: 5}
