version: 1
description: A vehicle dives twice, and has GPS only at the surface before, between and after
dimension: 3
duration: 540
rate: 2
noise: extreme
explorers:
  - name: auv
    path:
      kind: route
      speed: 1
      through:
        - {x: 0, y: 0}
        - {x: 10, y: 6}
        - {x: 45, y: 35, z: -12}
        - {x: 100, y: 65, z: -12}
        - {x: 170, y: 70, z: -12}
        - {x: 230, y: 45, z: -12}
        - {x: 275, y: 12}
        - {x: 300, y: 2}
        - {x: 340, y: 3, z: -12}
        - {x: 390, y: 20, z: -12}
        - {x: 435, y: 55}
        - {x: 480, y: 90}
    odometry:
      error: {vx: 0.08, vy: 0.08, vz: 0.03, yaw_rate: 0.02, yaw: 0.03, z: 0.1}
    fixes:
      gps: {rate: 0.125, error: 2.5, above: -0.5}
