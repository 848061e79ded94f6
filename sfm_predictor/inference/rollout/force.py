"""The force against collisions: walks the best paths together, and adds its effect to them."""

import math
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats, Vectors
from sfm_predictor.base.jit import allocating, helper
from sfm_predictor.base.neighbours import Neighbours, find_neighbours
from sfm_predictor.base.vectors import as_points, closest_time, length, scaled, squared
from sfm_predictor.settings.bodies import SAME_BODY
from sfm_predictor.settings.presets import Constants

# Seconds. This keeps the push finite as the time to a collision runs out.
REACTION_TIME = np.float32(0.25)
# People who already walk closer than `passing_distance` are left to, down to this share of it.
CLOSEST_SHARE = np.float32(0.6)
# A factor on `anticipation`, which keeps best paths from colliding, and the most m/s that it asks.
FIRMNESS, MOST_PUSH = 2.7, 1.0


def push_apart(paths: Vectors, bulks: Floats, constants: Constants, dt: float) -> Vectors:
    """Changes the paths. `bulks` are how far each radius exceeds a pedestrian's."""
    middles = paths[:, paths.shape[1] // 2]
    reach = 2 * (np.abs(paths - middles[:, None]).max() + bulks.max()) + constants.passing_distance
    near = find_neighbours(as_points(middles), np.ones(len(paths), bool), max(reach, 1))
    _walk(paths, bulks, near, constants, dt)
    return paths


@helper
def sidestep(dx: Any, dy: Any, wx: Any, wy: Any, gap: Any, horizon: Any) -> tuple[Any, Any]:
    """A push that widens the closest approach, from an offset and a relative velocity.

    It is harder the sooner that comes. People who walk together or stand talking feel none, and
    nor does someone whose velocity already holds the avoidance.
    """
    zero, right = np.float32(0), np.float32(1e-3)  # a slight turn settles a meeting head-on
    when = closest_time(dx, dy, wx, wy, horizon)
    miss_x, miss_y = dx + when * wx + right * wy, dy + when * wy - right * wx
    if squared(complex(miss_x, miss_y)) > gap * gap:
        return zero, zero
    miss = np.sqrt(squared(complex(miss_x, miss_y))) + np.float32(1e-6)
    wanted = min(gap, max(np.sqrt(dx * dx + dy * dy), CLOSEST_SHARE * gap))
    push = max(wanted - miss, zero) / ((when + REACTION_TIME) * miss)
    return push * miss_x, push * miss_y


@allocating
def _walk(paths: Vectors, bulks: Floats, near: Neighbours, constants: Constants, dt: float) -> None:
    """Velocities relax linearly, so what the pushes do can be added to the paths as they are."""
    pairs, found = np.empty((near.starts[len(paths)], 2), np.int64), 0
    for i in range(len(paths)):
        for j in near.others[near.starts[i] : near.starts[i + 1]]:
            meet, within = (
                False,
                (2 * constants.passing_distance + bulks[i] + bulks[j] + 2 * dt) ** 2,
            )
            for step in range(paths.shape[1] if j > i else 0):
                meet |= squared(paths[i, step] - paths[j, step]) < within
            pairs[found, 0], pairs[found, 1] = i, j
            found += meet and squared(paths[i, 0] - paths[j, 0]) >= SAME_BODY**2
    state = np.zeros((4, len(paths)), np.complex128)
    velocity, push, extra, drift = state[0], state[1], state[2], state[3]
    gain = FIRMNESS * constants.anticipation * constants.relaxation
    taken_up, horizon = 1 - math.exp(-dt / constants.relaxation), constants.anticipation_time
    for step in range(1, paths.shape[1]):
        for n in range(len(paths)):
            move = paths[n, step] + drift[n] - paths[n, step - 1]
            velocity[n], push[n] = scaled(move, 1 / dt) + extra[n], 0j
        for pair in range(found):
            i, j = pairs[pair, 0], pairs[pair, 1]
            offset, closing = paths[i, step - 1] - paths[j, step - 1], velocity[i] - velocity[j]
            gap = constants.passing_distance + bulks[i] + bulks[j]
            x, y = sidestep(offset.real, offset.imag, closing.real, closing.imag, gap, horizon)
            push[i], push[j] = push[i] + complex(x, y), push[j] - complex(x, y)
        for n in range(len(paths)):
            wanted = scaled(push[n], min(gain, MOST_PUSH / length(push[n])))
            extra[n] += scaled(wanted - extra[n], taken_up)
            drift[n] += scaled(extra[n], dt)
            paths[n, step] += drift[n]
