# pentagon.yaml, plus a point at distance 1 from both ends of each side: 64 solutions.
# From section 6 of Batnini and Rueher, "Filtrage local par décomposition de CSP continus".
#   electroloc filter pentagon_extended.yaml --solutions 1e-9
version: 1
variables:
  centre: [[0, 0], [0, 0]]
  p1: [[1, 1], [0, 0]]
  p2: [[-1, 1], [-1, 1]]
  p3: [[-1, 1], [-1, 1]]
  p4: [[-1, 1], [-1, 1]]
  p5: [[-1, 1], [-1, 1]]
  q1: [[-2, 2], [-2, 2]]
  q2: [[-2, 2], [-2, 2]]
  q3: [[-2, 2], [-2, 2]]
  q4: [[-2, 2], [-2, 2]]
  q5: [[-2, 2], [-2, 2]]
constraints:
  - {distance: [centre, p1], is: 1}
  - {distance: [centre, p2], is: 1}
  - {distance: [centre, p3], is: 1}
  - {distance: [centre, p4], is: 1}
  - {distance: [centre, p5], is: 1}
  - {distance: [p1, p2], is: 1.17557050458494626}
  - {distance: [p2, p3], is: 1.17557050458494626}
  - {distance: [p3, p4], is: 1.17557050458494626}
  - {distance: [p4, p5], is: 1.17557050458494626}
  - {distance: [p5, p1], is: 1.17557050458494626}
  - {distance: [q1, p1], is: 1}
  - {distance: [q1, p2], is: 1}
  - {distance: [q2, p2], is: 1}
  - {distance: [q2, p3], is: 1}
  - {distance: [q3, p3], is: 1}
  - {distance: [q3, p4], is: 1}
  - {distance: [q4, p4], is: 1}
  - {distance: [q4, p5], is: 1}
  - {distance: [q5, p5], is: 1}
  - {distance: [q5, p1], is: 1}
