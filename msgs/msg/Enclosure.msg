# Where an explorer was at one odometry row.
string explorer                   # its name in the mission
builtin_interfaces/Time stamp     # the row's time
PoseBox bounds                    # holds the true pose if every measurement obeys its bound
PoseBox[] pieces                  # a union that also holds it, tighter; empty except on the newest row
bool guaranteed                   # false in the stretch around a contradiction
float64[4] estimate               # x, y, z (m) and yaw (rad): a best guess inside bounds, not guaranteed
float64[4] odom_pose              # the same instant in the odom frame; NaN when not known
builtin_interfaces/Time previous  # the time of the row before; equal to stamp for a first row
float64 travel                    # m: the path since that row is no longer than this; may be inf
