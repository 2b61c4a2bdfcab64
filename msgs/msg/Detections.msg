# All that a landmark sensor saw at one instant.
std_msgs/Header header  # stamp: when; frame_id is not used, as the mission file places the sensor
Detection[] detections  # may be empty
