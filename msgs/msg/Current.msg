# One sample of an electric sensor.
std_msgs/Header header  # stamp: when it was measured; frame_id is not used
float64 current         # in the unit of the mission's electric law, ambient included
