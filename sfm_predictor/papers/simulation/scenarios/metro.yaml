# An et al.: 20 people leave a carriage, and then 20 board it. The train's door is 1.5 m wide, and
# the platform's screen door 2 m.
model: an
duration: 120
walls:
  - [-4, 3, 4, 3]
  - [-4, 0, -4, 3]
  - [4, 0, 4, 3]
  - [-4, 0, -0.75, 0]
  - [0.75, 0, 4, 0]
  - [-7, -0.3, -1, -0.3]
  - [1, -0.3, 7, -0.3]
  - [-1, -0.3, -1, 0]
  - [1, -0.3, 1, 0]
destinations: {platform: [0, -4], train: [0, 2.2]}
crowds:
  - {count: 20, area: [-3.5, 0.4, 3.5, 2.6], to: platform}
  - {count: 10, area: [-4, -4, -1.3, -0.7], to: train, wait_for: platform}
  - {count: 10, area: [1.3, -4, 4, -0.7], to: train, wait_for: platform}
