# Helbing and Molnar: a shop window draws a passer-by, who loses interest and walks on.
model: helbing
duration: 40
destinations: {goal: [20, 0]}
attractions:
  - {at: [10, 2], strength: 8, range: 2, fade: 12}
people:
  - {id: 1, at: [0, 0], to: goal}
