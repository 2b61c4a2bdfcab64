# One thing seen, in the sensor's frame (x forward, y left, z up).
float64 range       # m
float64 bearing     # rad, counter-clockwise from the sensor's x axis
float64 elevation   # rad, upward from the sensor's xy plane
bool has_bearing    # false: bearing was not measured
bool has_elevation  # false: elevation was not measured
string target       # the landmark or explorer that was seen; empty: some landmark
