# Tamura et al., first situation: a walker meets somebody who does not give way.
model: tamura
duration: 20
destinations: {goal: [13, 0]}
people:
  - {id: 1, at: [0, 0], to: goal, speed: 1.34}
  - {id: 2, path: [[0, 13, 0.15], [10, 0, 0.15]]}
