version: 1
description: Three explorers feel their way round a pillar in a 3-D cave, on whose floor an object lies
dimension: 3
duration: 600
arena: {x: [-3.2, 3.2], y: [-3.2, 3.2], z: [-1, 1]}
walled: true
walls:
  - {x: [-1.8, -1.4], y: [-1.8, -1.4]}
object: {x: 1.6, y: 1.5, z: -0.7, radius: 0.3}
electric: {exponent: 3, alpha: [0.8, 1.2], ambient: [-0.5, 0.5], threshold: 12}
beacons:
  layout: {grid: [4, 4], jitter: 0.2}
  survey_error: 0.02
explorers:
  - name: eel
    count: 3
    path: {kind: wander, speed: 0.2}
    start_error: {position: 0.05, yaw: 0.05}
    reach: 0.5
    current_rate: 2
    odometry:
      error: {vx: 0.02, vy: 0.02, vz: 0.02, yaw_rate: 0.02, yaw: 0.03, z: 0.05}
