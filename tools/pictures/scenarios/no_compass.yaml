version: 1
description: A robot with no compass goes round a site, and measures its distance to any landmark that is near
dimension: 2
duration: 150
landmarks:
  layout: {at: [{x: 8, y: -3}, {x: 23, y: 7}, {x: 13, y: 23}, {x: -3, y: 13}]}
  survey_error: 0.02
explorers:
  - name: auv
    path:
      kind: route
      speed: 0.5
      through: [{x: 0, y: 0}, {x: 20, y: 0}, {x: 20, y: 20}, {x: 0, y: 20}]
    start_error: {position: 0.1, yaw: 0.3}
    odometry:
      error: {vx: 0.02, vy: 0.01, yaw_rate: 0.01}
    detections: {rate: 1, max_range: 7, named: true, error: {range: 0.1}}
