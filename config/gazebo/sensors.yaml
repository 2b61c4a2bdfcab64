# What the simulated sensors know of cave.sdf and the solver does not.
/**/physics_sensors:
  ros__parameters:
    walled: true          # a wall stands behind each side of the arena
    object_x: 1.6         # m
    object_y: 1.5
    object_radius: 0.1
    detection_range: 1.5  # m
