"""A robot's bag: it drives along a mapped corridor, in which two people meet head on."""

import numpy as np

from support.messages import grid, in_frame, people, tf, write_bag

START, DELAY = 1_700_000_000, 0.08
# Of odom in the map.
OFFSET = (1.0, 0.5)


def robot_at(t):
    return 0.5 * t, -1.0, 0.0


def people_at(t):
    return {"ada": [t, 0.1], "bo": [9 - t, -0.1]}


def corridor_bag(path, seconds=8):
    cells = np.zeros((60, 200))
    cells[:2] = cells[-2:] = 100
    events = [
        (START, "/map", grid(cells, origin=(-4, -2.5))),
        (START, "/tf_static", tf(START, "base_link", "laser")),
    ]
    for t in np.arange(10 * seconds + 1) / 10:
        seen = {name: in_frame(at, *robot_at(t)) for name, at in people_at(t).items()}
        events += [
            (START + t, "/tf", tf(START + t, "map", "odom", *OFFSET)),
            (START + t, "/tf", tf(START + t, "odom", "base_link", *robot_at(t))),
            (START + t + DELAY, "/people", people(START + t, seen, "laser")),
        ]
    return write_bag(path, events)
