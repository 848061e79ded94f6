# An et al.: 100 people leave a room by one exit, 1.3 m wide.
model: an
duration: 120
walls:
  - [0, -5, 10, -5]
  - [0, 5, 10, 5]
  - [0, -5, 0, 5]
  - [10, -5, 10, -0.65]
  - [10, 0.65, 10, 5]
destinations: {exit: [13, 0]}
crowds:
  - {count: 100, area: [0.5, -4.5, 9, 4.5], to: exit}
