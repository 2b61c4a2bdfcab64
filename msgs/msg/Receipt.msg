# What the solver holds of one session of a sensing node.
uint64 session    # as in Measurements
uint64 next       # every batch before this one is in the journal, or was abandoned by its sender
uint64 ahead      # bit i is set when batch next + i has arrived and waits for an earlier one
uint64 solved     # how many of the session's sensor messages the published enclosures account for
