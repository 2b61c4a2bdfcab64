# Five beacons located from taped distances.
#   electroloc survey survey.yaml
version: 1
dimension: 2
frame: [entrance, east, north]   # the origin; on the x axis; to the left of it
error: {abs: 0.02, rel: 0.001}
distances:
  - {between: [entrance, east], is: 9.19}
  - {between: [entrance, north], is: 8.03}
  - {between: [entrance, pillar], is: 6.05}
  - {between: [east, north], is: 9.58}
  - {between: [east, pillar], is: 4.86}
  - {between: [east, far], is: 7.18}
  - {between: [north, pillar], is: 5.01}
  - {between: [north, far], is: 8.43}
  - {between: [pillar, far], is: 7.31}
