# Five detections of four landmarks. On each axis `wide` spans two of them, but it meets only `a`.
# `--distinct per-axis` leaves it as it is, like the wide boxes in Figure 9 of Chabert, Jaulin and
# Lorca, "A Constraint on the Number of Distinct Vectors with Application to Localization".
version: 1
variables:
  a: [[0, 1], [0, 1]]
  b: [[7, 8], [2, 3]]
  c: [[2, 3], [7, 8]]
  d: [[7.5, 8.5], [7.5, 8.5]]
  wide: [[-3, 4], [-3, 4]]
constraints:
  - {distinct: [a, b, c, d, wide], at_most: 4}
