version: 1
description: An hour of lanes on a DVL and a compass, with no fix after the start
dimension: 2
duration: 3600
rate: 2
explorers:
  - name: auv
    path: {kind: survey, speed: 1, within: {x: [0, 500], y: [0, 300]}, lanes: 7}
    start_error: {position: 0.5}
    odometry:
      error: {vx: 0.03, vy: 0.03, yaw_rate: 0.01, yaw: 0.005}
      drift: {per_metre: 0.001}
