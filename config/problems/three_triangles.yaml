# A triangle with one corner fixed and sides of sqrt 13, sqrt 5 and sqrt 10: 3 solutions.
# Example 1.1 of Batnini and Rueher, "Filtrage local par décomposition de CSP continus".
#   electroloc filter three_triangles.yaml --solutions 1e-9
version: 1
variables:
  A: [[0, 0], [0, 0]]
  B: [[1, 3], [-3, 3]]
  C: [[-3, 2], [-1, 2]]
constraints:
  - {distance: [A, B], is: 3.60555127546398929}
  - {distance: [A, C], is: 2.23606797749978970}
  - {distance: [B, C], is: 3.16227766016837933}
