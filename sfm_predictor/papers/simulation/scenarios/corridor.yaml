# An et al.: 180 people fill a corridor of 3 x 15 m, and walk out of its open end.
model: an
duration: 100
walls:
  - [0, 0, 15, 0]
  - [0, 3, 15, 3]
  - [0, 0, 0, 3]
destinations: {out: [40, 1.5]}
crowds:
  - {count: 180, area: [0.25, 0.25, 14.75, 2.75], to: out}
