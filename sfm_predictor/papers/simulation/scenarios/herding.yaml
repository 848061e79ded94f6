# Nishida et al.: two corridors that end in a choice of exits. Nobody in the crowds knows which is
# right. In the lower one, two mistaken people walk among others who know the way, and only the
# friend of one follows. In the upper one the mistaken are at the front, and the crowd turns.
model: nishida
duration: 60
walls:
  - [-14, -2, 6, -2]
  - [-14, 2, 6, 2]
  - [-14, -2, -14, 2]
  - [11, -6, 11, 6]
  - [-14, 18, 6, 18]
  - [-14, 22, 6, 22]
  - [-14, 18, -14, 22]
  - [11, 14, 11, 26]
destinations:
  right_1: [9, -6]
  wrong_1: [9, 6]
  right_2: [9, 14]
  wrong_2: [9, 26]
people:
  - {id: 1, path: [[0, -3, 1.2], [7, 6.4, 1.4], [11, 9, 6]], to: wrong_1}
  - {id: 2, path: [[0, -9, 1.2], [11.5, 6.4, 1.4], [15.5, 9, 6], [18, 9, 8]], to: wrong_1}
  - {id: 3, at: [-10, 1.2], confidence: {right_1: 0.5, wrong_1: 0.5}, friends: [2]}
  - {id: 4, path: [[0, 2.5, 20.5], [3, 6.5, 21], [7.2, 9, 26]], to: wrong_2}
  - {id: 5, path: [[0, 1.5, 19.5], [4, 6.8, 20.6], [8.4, 9, 26]], to: wrong_2}
  - {id: 6, path: [[0, 1, 21], [4.2, 6.5, 21.4], [8.1, 9, 26]], to: wrong_2}
crowds:
  - {count: 3, area: [1, -1.5, 3, 1.5], to: right_1}
  - {count: 22, area: [-12, -1.5, 0, 0.5], confidence: {right_1: 0.5, wrong_1: 0.5}}
  - {count: 40, area: [-13, 18.5, 0, 21.5], confidence: {right_2: 0.5, wrong_2: 0.5}}
