"""The chance that a robot's path comes close to anyone. cpp/ has the same method."""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import allocating, kernel
from sfm_predictor.base.vectors import closest_time

# Each person stands as about this many whole walks, shared among their modes by weight. A walk
# keeps one offset from its mode throughout, since someone who is early at 2 s is early at 3 s.
WALKS = 48
_GOLDEN_ANGLE = 2.399963
_NEVER = np.float32(1e9)


def risk_of(
    paths: Floats, times: Floats, radii: Floats, modes: Floats, weights: Floats, covariances: Floats
) -> tuple[Floats, Ints, Floats]:
    """For each path, which is NaN once it has ended: the chance, the likeliest row or -1, when."""
    # Single precision doubles the speed, and is exact enough about a nearby origin.
    origin = paths[:1, 0].sum(axis=0)
    robot = np.ascontiguousarray((paths - origin).transpose(1, 2, 0), np.float32)
    boxes = np.stack([edge.reduce(robot, 2, initial=np.nan) for edge in (np.fmin, np.fmax)])
    people = radii.astype(np.float32), modes - origin, np.array(weights), np.array(covariances)
    return _risk(robot, boxes, np.array(times), *people)


@allocating
def _risk(
    robot: Floats,
    boxes: Floats,
    times: Floats,
    radii: Floats,
    modes: Floats,
    weights: Floats,
    covariances: Floats,
) -> tuple[Floats, Ints, Floats]:
    steps, count = len(robot), robot.shape[2]
    safe, met, timed, most = np.ones(count), np.zeros(count), np.zeros(count), np.zeros(count)
    rows, when = np.full(count, -1), np.full(count, np.inf)
    first, walk = np.zeros(count, np.float32), np.zeros((steps, 2), np.float32)
    for n in range(len(modes)):
        for k in range(modes.shape[1]):
            walks = max(int(weights[n, k] * WALKS + 0.5), 1)
            for w in range(walks):
                _lay_out(modes[n, k], covariances[n, k], k, w, walks, walk)
                for b in range(count if _approach(robot, boxes, radii[n], walk, first) else 0):
                    if first[b] < steps:
                        met[b] += weights[n, k] / walks
                        timed[b] += weights[n, k] / walks * times[max(int(first[b]) - 1, 0)]
        for b in range(count):
            if met[b] > most[b]:
                most[b], rows[b], when[b] = met[b], n, timed[b] / met[b]
            safe[b], met[b], timed[b] = safe[b] * max(1 - met[b], 0.0), 0.0, 0.0
    return 1 - safe, rows, when


@kernel
def _lay_out(mode: Floats, covariances: Floats, k: int, w: int, walks: int, walk: Floats) -> None:
    """Walk `w` of mode `k`."""
    size = math.sqrt(-2 * math.log((w + 0.5) / walks)) if walks > 1 else 0.0
    u, v = size * math.cos(_GOLDEN_ANGLE * (w + k)), size * math.sin(_GOLDEN_ANGLE * (w + k))
    for t in range(len(walk)):
        first = math.sqrt(covariances[t, 0, 0]) + 1e-9
        both = covariances[t, 0, 1] / first
        second = math.sqrt(max(covariances[t, 1, 1] - both * both, 0.0))
        walk[t, 0], walk[t, 1] = mode[t, 0] + first * u, mode[t, 1] + both * u + second * v


@kernel
def _approach(
    robot: Floats, boxes: Floats, radius: np.float32, walk: Floats, first: Floats
) -> bool:
    """The step in which each path first comes within the radius. False if all stay far."""
    near, low, high = False, boxes[0], boxes[1]  # the corners round all the paths, at each time
    for t in range(len(walk)):
        s, apart = max(t - 1, 0), False
        for k in range(2):
            apart |= min(walk[s, k], walk[t, k]) - radius > max(high[s, k], high[t, k])
            apart |= max(walk[s, k], walk[t, k]) + radius < min(low[s, k], low[t, k])
        if apart:
            continue
        if not near:
            near, first[:] = True, _NEVER
        from_x, from_y, to_x, to_y = walk[s, 0], walk[s, 1], walk[t, 0], walk[t, 1]
        for b in range(len(first)):
            x, y = robot[s, 0, b] - from_x, robot[s, 1, b] - from_y
            dx, dy = robot[t, 0, b] - to_x - x, robot[t, 1, b] - to_y - y
            share = closest_time(x, y, dx, dy, np.float32(1))
            x, y = x + share * dx, y + share * dy
            first[b] = min(first[b], np.float32(t) if x * x + y * y < radius * radius else _NEVER)
    return near
