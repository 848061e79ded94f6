frame: hall
map: floor.yaml                  # a Nav2 map, relative to this file
walls: [[0, 2, 13, 2]]           # x1, y1, x2, y2
destinations: {lift: [13, 0], door: [6, -4]}
