# One measurement of any kind, laid out as in the solver's journal (docs/reference/journal.md).
string owner         # the explorer or beacon that measured it
string kind          # the kind of sensor, such as odometry, detections or fixes
string sensor        # the sensor's name, for a kind of which a robot may have several; else empty
uint8[] content      # the journal's record; the three names above stand in for the number in it
float64[] odom_pose  # as in Step, for a record of odometry; else empty
