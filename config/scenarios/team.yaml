version: 1
description: Four robots with no compass see landmarks and each other, and some detections are false
dimension: 2
duration: 300
noise: bell
arena: {x: [-6, 6], y: [-6, 6]}
landmarks:
  layout: {grid: [3, 3], jitter: 0.8}
  survey_error: 0.01
explorers:
  - name: robot
    count: 4
    path: {kind: wander, speed: 0.3}
    start_error: {position: 0.05, yaw: 0.05}
    odometry:
      error: {vx: 0.04, vy: 0.02, yaw_rate: 0.05}
    detections:
      rate: 2
      max_range: 5
      field_of_view: 2.4
      named: true
      teammates: true
      offset: {x: 0.1}
      error: {range: {abs: 0.05, rel: 0.03}, bearing: 0.05}
      outliers: {at_most: 3, in: 50}
