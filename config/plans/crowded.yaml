# Five isolated beacons do not fit in this chamber, and `electroloc plan` proves it. Four do.
version: 1
dimension: 2
arena: {x: [0, 3.4], y: [0, 3.4]}
clearance: 0.3
electric: {exponent: 3, alpha: [0.8, 1.2], ambient: [-0.5, 0.5]}
beacons: 5
