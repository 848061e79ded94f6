# A lobby with four exits, a reception desk and a pillar. The demo runs this.
duration: 45
walls:
  - [0, 0, 8, 0]
  - [10.5, 0, 20, 0]
  - [20, 0, 20, 7.5]
  - [20, 10, 20, 12]
  - [0, 12, 4, 12]
  - [6.5, 12, 20, 12]
  - [0, 0, 0, 3]
  - [0, 5.5, 0, 12]
  # The desk
  - [11, 12, 11, 9.5]
  - [11, 9.5, 16, 9.5]
  - [16, 9.5, 16, 12]
  # The pillar
  - [8, 5, 9.5, 5]
  - [9.5, 5, 9.5, 6.5]
  - [9.5, 6.5, 8, 6.5]
  - [8, 6.5, 8, 5]
destinations:
  street: [9.25, -1]
  lifts: [21, 8.75]
  stairs: [5.25, 13]
  cafe: [-1, 4.25]
crowds:
  - {count: 7, area: [8.6, -0.6, 9.9, 0.4], to: lifts, start: [0, 32]}
  - {count: 6, area: [8.6, -0.6, 9.9, 0.4], to: stairs, start: [0, 32]}
  - {count: 6, area: [19.4, 8.1, 20.4, 9.4], to: cafe, start: [0, 30]}
  - {count: 5, area: [19.4, 8.1, 20.4, 9.4], to: street, start: [0, 32]}
  - {count: 5, area: [4.6, 11.4, 5.9, 12.4], to: lifts, start: [0, 30]}
  - {count: 5, area: [-0.4, 3.6, 0.6, 4.9], to: lifts, start: [0, 30]}
