# A numbered batch from a sensing node, which sends it again until the solver acknowledges it.
string sender                # the node's full name, for diagnostics
uint64 session               # drawn anew each time the node starts
uint64 sequence              # counts this session's batches from 0
uint64 oldest_kept           # batches before this one will never be sent again
uint64 abandoned             # how many batches this session has given up, its backlog being full
uint32 lap                   # how often the sender's clock has jumped back
uint64 heard                 # how many sensor messages this session has dealt with, up to this batch
Step[] steps                 # from the odometry node
Sighting[] sightings         # from the odometry node
BeaconReading[] readings     # from the electric_sense node
ExplorerCurrent[] currents   # from the electric_sense node
Halt[] halts                 # from the electric_sense node
