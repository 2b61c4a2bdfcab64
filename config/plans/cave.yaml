# Eight beacons in a cave with a spur and a pillar: electroloc plan config/plans/cave.yaml
version: 1
dimension: 2
arena: {x: [-4, 4], y: [-3, 3]}
walls:
  - {x: [-1.7, -1.3], y: [-3, -0.5]}
  - {x: [1, 2], y: [0.4, 1.2]}
clearance: 0.4                    # m, from the walls and the arena's sides
electric: {exponent: 3, alpha: [0.8, 1.2]}
crosstalk: 0.14                   # the most that one beacon may add to another's current
beacons:
  entrance: {within: {x: [-4, -3], y: [-1, 1]}}
  relay:
  inner1:
  inner2:
  inner3:
  inner4:
  inner5:
  far_end: {within: {x: [3, 4]}}
distances:                        # m: the relay must be in range of both ends
  - {between: [entrance, relay], is: [0, 3.5]}
  - {between: [relay, far_end], is: [0, 3.5]}
