# A box that holds a real landmark.
string id     # its name; found_1, found_2, ... when the sensor gives none
Box position  # m
