# The mission of cave.sdf. Its streams come from physics_sensors, on the default topics.
version: 1
dimension: 2
arena: {x: [-3.2, 3.2], y: [-3.2, 3.2]}
electric: {exponent: 3, alpha: [0.8, 1.2], ambient: [-0.5, 0.5], threshold: 12}
landmarks: {file: landmarks.csv}
explorers:
  eel1:
    start: {x: [-1.65, -1.55], y: [-1.65, -1.55], yaw: [0.45, 0.55]}
    reach: 0.5
    odometry: {error: {vx: 0.02, vy: 0.02, yaw_rate: 0.02, yaw: 0.03}, max_gap: 0.15, max_speed: 1}
    detections: {error: {range: 0.15, bearing: 0.15}}
    current: {topic: /eel1/current}
  eel2:
    start: {x: [-0.05, 0.05], y: [1.55, 1.65], yaw: [-2.05, -1.95]}
    reach: 0.5
    odometry: {error: {vx: 0.02, vy: 0.02, yaw_rate: 0.02, yaw: 0.03}, max_gap: 0.15, max_speed: 1}
    detections: {error: {range: 0.15, bearing: 0.15}}
    current: {topic: /eel2/current}
  eel3:
    start: {x: [1.55, 1.65], y: [-1.65, -1.55], yaw: [2.45, 2.55]}
    reach: 0.5
    odometry: {error: {vx: 0.02, vy: 0.02, yaw_rate: 0.02, yaw: 0.03}, max_gap: 0.15, max_speed: 1}
    detections: {error: {range: 0.15, bearing: 0.15}}
    current: {topic: /eel3/current}
beacons:
  beacon1: {position: {x: [-2.42, -2.38], y: [-2.42, -2.38]}}
  beacon2: {position: {x: [-0.82, -0.78], y: [-2.42, -2.38]}}
  beacon3: {position: {x: [0.78, 0.82], y: [-2.42, -2.38]}}
  beacon4: {position: {x: [2.38, 2.42], y: [-2.42, -2.38]}}
  beacon5: {position: {x: [-2.42, -2.38], y: [-0.82, -0.78]}}
  beacon6: {position: {x: [-0.82, -0.78], y: [-0.82, -0.78]}}
  beacon7: {position: {x: [0.78, 0.82], y: [-0.82, -0.78]}}
  beacon8: {position: {x: [2.38, 2.42], y: [-0.82, -0.78]}}
  beacon9: {position: {x: [-2.42, -2.38], y: [0.78, 0.82]}}
  beacon10: {position: {x: [-0.82, -0.78], y: [0.78, 0.82]}}
  beacon11: {position: {x: [0.78, 0.82], y: [0.78, 0.82]}}
  beacon12: {position: {x: [2.38, 2.42], y: [0.78, 0.82]}}
  beacon13: {position: {x: [-2.42, -2.38], y: [2.38, 2.42]}}
  beacon14: {position: {x: [-0.82, -0.78], y: [2.38, 2.42]}}
  beacon15: {position: {x: [0.78, 0.82], y: [2.38, 2.42]}}
  beacon16: {position: {x: [2.38, 2.42], y: [2.38, 2.42]}}
