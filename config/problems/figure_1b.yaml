# After Figure 1(b) of Haroud and Faltings, "Global Consistency for Continuous Constraints": a relation in two parts.
# The paper's caption has 4 where this has 8; with 4 the curves do not meet left of the pole, and one part remains.
#   electroloc filter figure_1b.yaml
version: 1
variables:
  x: [[0, 10]]
  y: [[0, 10]]
constraints:
  - holds: y > 1 / (x - 5)^2
  - holds: y < 8 - (x - 6)^2
