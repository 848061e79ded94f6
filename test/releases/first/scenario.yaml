duration: 20                     # default 60; it ends sooner if everyone has left
model: full
constants: {passing_distance: 0.8}
destinations: {lift: [13, 0], door: [6, -4]}
people:
  - {id: 1, at: [0, 0], to: lift, speed: 1.3}
  - {id: 2, path: [[0, 13, 0], [10, 0, 0]]}      # t, x, y: heeded, and never pushed
  - {id: 3, at: [0, 1], confidence: {lift: 0.4, door: 0.6}, influence: 0.5, friends: [1]}
crowds:
  - {count: 10, area: [0, -5, 4, -2], to: door, start: [0, 5]}
attractions:
  - {at: [8, 2], strength: 3, range: 3, fade: 10}   # or person: ID
