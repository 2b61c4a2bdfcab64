# What one sample of a beacon proves: two among constraints, and the current for the sum law.
string beacon                  # its name in the mission
builtin_interfaces/Time stamp  # when it was measured
Interval current               # in the law's unit, ambient included; a half-line for a one-bit sensor
uint8 level                    # how many thresholds have been passed; 0 is quiet
float64 inner_radius           # m: no explorer is nearer; may be 0
float64 outer_radius           # m: some explorer is at most this far; may be inf
