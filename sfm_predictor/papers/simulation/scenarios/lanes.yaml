# Zainuddin and Shuaib: fast, independent walkers come up behind a slow crowd. On the lower walkway
# it fills one side, and people 1 to 5 move to the other. On the upper one it fills the whole
# width, and person 6 has too little to gain.
model: zainuddin
duration: 30
walls:
  - [-10, 0, 70, 0]
  - [-10, 10, 70, 10]
  - [-10, 13, 70, 13]
  - [-10, 20, 70, 20]
destinations: {lower: [300, 9], upper: [300, 16.5]}
people:
  - {id: 1, at: [0, 8.1], to: lower, speed: 1.6}
  - {id: 2, at: [-1.5, 7.8], to: lower, speed: 1.6}
  - {id: 3, at: [-3, 8.1], to: lower, speed: 1.6}
  - {id: 4, at: [-4.5, 7.8], to: lower, speed: 1.6}
  - {id: 5, at: [-6, 8.1], to: lower, speed: 1.6}
  - {id: 6, at: [0, 16.5], to: upper, speed: 1.6}
# The short relaxation time makes the crowds hold their course, where repulsion would scatter them.
crowds:
  - {count: 85, area: [3, 6.2, 18, 9.65], to: lower, speed: 0.5, relaxation: 0.05}
  - {count: 150, area: [3, 13.35, 18, 19.65], to: upper, speed: 0.5, relaxation: 0.05}
