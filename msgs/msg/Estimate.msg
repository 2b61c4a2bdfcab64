# An explorer's point estimate, from its odometry node to the map publisher. Nothing of it is guaranteed.
string explorer                 # its name in the mission
builtin_interfaces/Time stamp
float64[4] pose                 # x, y, z (m) and yaw (rad) in the map frame
float64[2] tilt                 # roll and pitch (rad)
float64[4] odom_pose            # the same instant in the odom frame; NaN when not known
