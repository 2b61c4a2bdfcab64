# Figure 1(a) of Haroud and Faltings, "Global Consistency for Continuous Constraints": a convex relation.
#   electroloc filter figure_1a.yaml
version: 1
variables:
  x: [[0, 10]]
  y: [[0, 10]]
constraints:
  - holds: y > (x - 5)^2
  - holds: y < 4 - (x - 6)^2
