# Every landmark known so far. No two entries are the same one.
std_msgs/Header header  # stamp: of the newest measurement used; frame_id: the map frame
Landmark[] landmarks    # replaces the previous list
