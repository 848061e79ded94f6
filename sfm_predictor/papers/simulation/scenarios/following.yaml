# Tamura et al., frustration: a leader 0.3 m/s too slow is followed for 10 m / 0.3 m/s = 33 s.
model: tamura
duration: 70
destinations: {goal: [65, 0]}
people:
  - {id: 1, at: [0, 0], to: goal, speed: 1.34}
  - {id: 2, path: [[0, 3, 0.1], [60, 65.4, 0.1]]}
