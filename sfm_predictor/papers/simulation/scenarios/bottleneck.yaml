# Tamura et al., third situation: there is no room to overtake until the passage ends.
model: tamura
duration: 25
walls:
  - [3, 0.7, 9, 0.7]
  - [3, 0.7, 3, 4]
  - [9, 0.7, 9, 4]
  - [3, -0.7, 9, -0.7]
  - [3, -0.7, 3, -4]
  - [9, -0.7, 9, -4]
destinations: {goal: [24, 0]}
people:
  - {id: 1, at: [0, 0], to: goal, speed: 2.02}
  - {id: 2, path: [[0, 2.5, 0.05], [19, 25.3, 0.05]]}
