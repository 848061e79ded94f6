"""Made-up buildings. Points are complex numbers, in metres."""

import itertools
from typing import NamedTuple

Line = tuple[complex, ...]


class Layout(NamedTuple):
    walls: list[Line]
    routes: list[Line]  # each is walked either way
    breadth: float  # to either side of a route, but for points in DOORS
    rate: float  # people a second
    start: complex = -3.5
    goal: complex = 3.5
    doors: tuple[complex, ...] = ()


def _box(corner: complex, middle: complex = 0) -> Line:
    corners = corner, -corner.conjugate(), -corner, corner.conjugate(), corner
    return tuple(middle + one for one in corners)


def _corridor(width: float, doors: tuple[complex, ...], rate: float) -> Layout:
    """Each door is 1.1 m wide. People come out of it from beside it, unseen."""
    walls = [_box(11 + 6j)]
    for side in (width / 2, -width / 2):
        posts = sorted(
            door.real + by for door in doors if door.imag == side for by in (-0.55, 0.55)
        )
        ends = [complex(x, side) for x in (-11, *posts, 11)]
        walls += list(zip(ends[::2], ends[1::2], strict=True))
    routes: list[Line] = [(-10, 10) for _ in 2 * doors]
    for door, end in itertools.product(doors, (-10, 10)):
        inward = 1j if door.imag > 0 else -1j
        routes.append((door + 2 * inward + 2, door + inward, door - inward, end))
    narrow = tuple(point for route in routes if len(route) > 2 for point in route[1:3])
    return Layout(walls, routes, width / 2 - 0.45, rate, doors=narrow)


_TURNS = (1, 1j, -1, -1j)
HALL = Layout([_box(11 + 11j)], [(-10, 10), (-10j, 10j)], 4.0, 0.8)
CORRIDOR = _corridor(2.6, (-1 + 1.3j, 2 - 1.3j), 0.45)
DOORWAY = Layout(
    [_box(11 + 4j), (0.9j, 4j), (-0.9j, -4j)], [(-10, -1, 1, 10)], 3.0, 0.3, doors=(-1, 1)
)
OFFICES = _corridor(3.0, (-2 - 1.5j, 0.5 + 1.5j, 2.5 - 1.5j), 0.55)
CORNER = Layout(
    [(-11 + 1.3j, -1.3 + 1.3j, -1.3 + 11j, 1.3 + 11j, 1.3 - 1.3j, -11 - 1.3j, -11 + 1.3j)],
    [(-10, -1.3, 1.3j, 10j)],
    0.8,
    0.4,
    start=-4,
    goal=4j,
)
JUNCTION = Layout(
    [
        tuple(turn * one for one in (11 + 1.5j, 1.5 + 1.5j, 1.5 + 11j, -1.5 + 11j))
        for turn in _TURNS
    ],
    [(10 * a, 1.5 * a, 1.5 * b, 10 * b) for a, b in itertools.combinations(_TURNS, 2)],
    1.0,
    0.65,
)
FOYER = Layout(
    [_box(11 + 9j), *(_box(0.4 + 0.4j, (2.2 + 2.2j) * turn) for turn in _TURNS)],
    [
        (-9 + 1j, 9 - 1j),
        (-9 - 4j, 9 + 4j),
        (-2 - 7j, 0, 9 + 1j),
        (1 + 7j, -1 - 7j),
        (3 + 7j, 0, -9),
    ],
    1.3,
    0.7,
)
