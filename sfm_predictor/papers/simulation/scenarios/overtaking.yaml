# Tamura et al., second situation: a walker in a hurry comes up behind a slower one.
model: tamura
duration: 20
destinations: {goal: [20, 0]}
people:
  - {id: 1, at: [0, 0], to: goal, speed: 2.02}
  - {id: 2, path: [[0, 3, 0.1], [15, 21, 0.1]]}
