# Beacons 1 and 3 feel an explorer and beacon 2 feels none, which locates both explorers.
# The reasoning is that of section 3.4 of Chabert, Boyer and Demassey, "Multi-Agent Electro-Location
# and the Among Constraint", whose figure has no coordinates.
version: 1
variables:
  x1: [[2, 8], [2, 7]]
  x2: [[0.5, 7], [0.5, 7]]
constraints:
  - {among: [x1, x2], in: [[6, 9], [6, 9]], count: [1, 2]}   # the outer box of beacon 1
  - {among: [x1, x2], in: [[1, 5], [1, 8]], count: 0}        # the inner box of beacon 2
  - {among: [x1, x2], in: [[0, 3], [0, 3]], count: [1, 2]}   # the outer box of beacon 3
