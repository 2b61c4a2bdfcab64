# What one update of the solver proved anew.
std_msgs/Header header      # stamp: of the newest measurement used; frame_id: the map frame
uint64 run                  # changes when the solver starts afresh: forget what came before
Enclosure[] enclosures      # each explorer's new rows in time order, or its newest row when that has narrowed
ExplorerCurrent[] currents  # the explorers' own samples since the last update, for the map
