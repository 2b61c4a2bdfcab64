version: 1
description: One robot with poor odometry loops among four landmarks with no names and no map
dimension: 2
duration: 120
landmarks:
  layout: {grid: [2, 2], within: {x: [-8, 8], y: [-8, 8]}, jitter: 0.7}
  at_most: 4
explorers:
  - name: auv
    path: {kind: cycloid, radius: 5, period: 20, drift_radius: 1.5, drift_period: 170}
    start_error: {position: 0.02, yaw: 0.05}
    odometry:
      error: {vx: 0.02, vy: 0.02, yaw_rate: 0.01, yaw: 0.01}
    detections: {rate: 0.5, max_range: 3, error: {range: 0.2, bearing: 0.06}}
