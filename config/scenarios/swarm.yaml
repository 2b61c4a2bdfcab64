version: 1
description: Twelve explorers among 64 beacons
dimension: 2
duration: 300
arena: {x: [-6.4, 6.4], y: [-6.4, 6.4]}
electric: {exponent: 3, alpha: [0.8, 1.2], ambient: [-0.5, 0.5], threshold: 12}
beacons:
  layout: {grid: [8, 8], jitter: 0.2}
  survey_error: 0.02
  rate: 5
explorers:
  - name: eel
    count: 12
    path: {kind: wander, speed: 0.2}
    start_error: {position: 0.05, yaw: 0.05}
    reach: 0.5
    odometry:
      error: {vx: 0.02, vy: 0.02, yaw_rate: 0.02, yaw: 0.03}
