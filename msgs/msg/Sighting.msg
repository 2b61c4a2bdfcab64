# A detection on its way to the solver.
string explorer                # who saw it
builtin_interfaces/Time stamp  # when
uint64 rank                    # consecutive detections of an explorer have consecutive ranks
Detection detection            # what
