# One sample of a one-bit sensor: any short-range sensor can stand in for the electric sense.
std_msgs/Header header  # stamp: when it was measured; frame_id is not used
bool detected           # whether the current was above the mission's (first) threshold
