# A closed set of reals, in the unit of the field that holds it. An unbounded end is -inf or inf.
float64 low   # the smallest member
float64 high  # the largest member
