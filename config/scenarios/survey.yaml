version: 1
description: A pitching and rolling vehicle surveys a seabed with twelve unnamed landmarks, in 3-D
dimension: 3
duration: 1200
landmarks:
  layout: {grid: [4, 3], within: {x: [-24, 24], y: [-15, 15], z: [-5, -5]}, jitter: 1}
  at_most: 12
  min_separation: 7
explorers:
  - name: auv
    path: {kind: survey, speed: 1, lanes: 4, within: {x: [-24, 24], y: [-12, 12], z: [-1, 0]}}
    sway: 0.1
    start_error: {position: 0.02, yaw: 0.05}
    reach: 6
    odometry:
      error: {vx: 0.02, vy: 0.02, vz: 0.02, yaw_rate: 0.01, yaw: 0.01, pitch: 0.005, roll: 0.005, z: 0.1}
      max_tilt_rate: 0.15
    detections:
      rate: 0.5
      max_range: 8
      offset: {x: 0.4, z: -0.1}
      error: {range: 0.1, bearing: 0.03, elevation: 0.03}
