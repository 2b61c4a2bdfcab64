# A closed, axis-aligned box. In a planar mission z is zero.
Interval x  # in the unit of the field that holds the box
Interval y  # in the unit of the field that holds the box
Interval z  # in the unit of the field that holds the box
