# Whether an explorer keeps the limits under `guard` in its mission.
# It is certain if every measurement obeys its bound and the explorer is never faster than max_speed.
uint8 UNSURE=0          # nothing is proven
uint8 SAFE=1            # it certainly keeps every limit
uint8 BREACHED=2        # it certainly breaks at least one

std_msgs/Header header  # stamp: the instant that this is about; frame_id: the map frame
string explorer         # its name in the mission
uint8 state
string zone             # the limit that decides the state: the one most broken, or else the nearest
float64 margin          # m: it is at least this far from that limit; 0 when unsure
float64 safe_for        # s after the stamp before it can cross a limit; 0 unless it is safe and has a max_speed
