# An explorer's motion between two odometry rows. It names both ends, so a lost step leaves a visible hole.
string explorer                 # its name in the mission
builtin_interfaces/Time since   # the earlier row's time; equal to stamp when no motion is claimed
builtin_interfaces/Time stamp   # the later row's time
bool first                      # the first row that its odometry node saw
Box velocity                    # m/s forward, left and up in the level frame, at every instant
Interval yaw_rate               # rad/s, at every instant
Interval roll                   # rad, at every instant
Interval pitch                  # rad, at every instant
Interval yaw                    # rad modulo a turn, at stamp; unbounded without a compass reading
Interval z                      # m, at stamp; unbounded without a depth reading
float64[4] odom_pose            # x, y, z (m) and yaw (rad) in the odom frame at stamp; serves tf only
