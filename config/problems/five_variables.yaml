# The 5-ary constraint of section 3 of Haroud and Faltings, "Global Consistency for Continuous Constraints".
# It is reduced to three ternary ones. On these domains u must be below 2.
#   electroloc filter five_variables.yaml
version: 1
variables:
  x: [[0, 1]]
  y: [[0, 1]]
  z: [[0, 1]]
  t: [[0, 1]]
  u: [[1, 9]]
constraints:
  - holds: (x - y)^2 + (z + t) / u > 2
network: {consistency: 5, depth: 4}
