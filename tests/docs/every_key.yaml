# One file of each kind, with a mapping at every place that takes one. test_keys.py asks for their keys.
mission:
  version: 1
  dimension: 3
  origin: {lat: 32.85, lon: 34.89}
  arena: {x: [-9, 9]}
  electric:
    exponent: 3
    alpha: [0.8, 1.2]
    ambient: [-0.5, 0.5]
    threshold: 12
    baseline: {within: [70, 130], per_second: 0.01}
  landmarks: {at_most: 4}
  explorers:
    a:
      start: {x: 0}
      end: {x: 0}
      odometry:
        columns: {vx: {name: surge}}
        error: {vx: {abs: 0.1}, vy: 0.1, vz: 0.1, yaw_rate: 0.1, yaw: 0.1, z: 0.1}
        offset: {x: 1}
        drift: {burst: 1, yaw: {burst: 1}}
        unknown: {current: {x: [-1, 1], y: [-1, 1]}}
        attitude: {topic: /imu, offset: {yaw: 1}}
        depth: {topic: /pressure, density: 1025, offset: {x: 1}}
      fixes:
        gps: {error: 1, offset: {x: 1}, outliers: {at_most: 1, in: 9}}
      detections:
        error: {range: 1}
        offset: {x: 1}
        outliers: {at_most: 1, in: 9, per: target, except: {post: {at_most: 2, in: 9}}}
      current: {topic: /current}
      samples:
        camera: {file: images.csv, offset: {x: 1}}
  beacons:
    b: {position: {x: 0, y: 0, z: 0}}
  guard:
    keep_in: {site: [{x: 0, y: 0}, {lat: 32.851, lon: 34.89}, [9, 0]]}
    depth: {max: 9}

scenario:
  version: 1
  dimension: 3
  duration: 1
  origin: {lat: 32.85, lon: 34.89}
  arena: {x: [-9, 9], y: [-9, 9], z: [-9, 0]}
  walls: [{x: [7, 8], y: [7, 8]}]
  object: {x: 5, y: 5, z: -5, radius: 0.1}
  electric:
    exponent: 3
    alpha: [0.8, 1.2]
    ambient: [-0.5, 0.5]
    threshold: 12
    baseline: {within: [70, 130], per_second: 0.01}
  beacons: {layout: {at: [{x: 1}]}, survey_error: 0.1}
  landmarks: {layout: {at: [{x: 2}]}}
  transponders: [{name: boat, x: 1}]
  explorers:
    - name: a
      path: {kind: wander, speed: 0.2}
      start_error: {position: 0.1}
      odometry:
        error: &error {vx: 0.1, vy: 0.1, vz: 0.1, yaw_rate: 0.1, yaw: 0.1, z: 0.1}
        offset: {x: 1}
        lock: {lost: {every: 9, for: 1}}
        attitude: {rate: 10}
        depth: {rate: 2}
        drift: {per_metre: 0.01}
        unknown: {current: {x: [-0.1, 0.1], y: [-0.1, 0.1]}}
        max_speed: 2
      detections: {rate: 1, max_range: 9, error: {range: 0.1}, outliers: {at_most: 1, in: 9}}
      fixes:
        gps: {rate: 1, error: 1, outliers: {at_most: 1, in: 9}}
      samples:
        camera: {rate: 1}
    - name: b
      path: {kind: route, speed: 0.2, through: [{x: 1}, {x: 2}]}
      odometry: {error: *error}
      becomes_beacon: {after: 1}
    - name: c
      path: {kind: survey, speed: 0.2, within: {x: [0, 2], y: [0, 2], z: [-2, -1]}, lanes: 2}
      odometry: {error: *error}
    - name: d
      path: {kind: cycloid, radius: 1, period: 30, drift_radius: 1, drift_period: 90}
      odometry: {error: *error}

problem:
  version: 1
  variables: {a: [[0, 1]], b: [[0, 1]]}
  constraints:
    - {among: [a, b], in: [[0, 1]], count: 2}
    - {distinct: [a, b], at_most: 1}
    - {distance: [a, b], is: 0}
    - {holds: a > 0}
  network: {depth: 3}

survey:
  version: 1
  dimension: 2
  error: {abs: 0.1}
  beacons: {a: {position: {x: 0, y: 0}}}
  distances: [{between: [a, b], is: 1}]

plan:
  version: 1
  dimension: 2
  arena: {x: [0, 9], y: [0, 9]}
  electric: {exponent: 3, alpha: [0.8, 1.2]}
  crosstalk: 0.5
  beacons: {a: {within: {x: [0, 1]}}, b: null}
  distances: [{between: [a, b], is: [0, 9]}]
