# An explorer stands still from now on, and may serve as a beacon.
string explorer                # its name in the mission
builtin_interfaces/Time stamp  # since when
