# A sample of an explorer's own electric sensor, which maps objects and does not localize.
string explorer                # its name in the mission
builtin_interfaces/Time stamp  # when it was measured
bool one_bit                   # true: current is 1 above the threshold and 0 below it
float64 current                # in the law's unit
