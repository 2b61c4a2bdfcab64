# A set of poses.
Box position  # m
Interval yaw  # rad, counter-clockwise from the x axis, modulo a turn
