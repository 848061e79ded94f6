"""The chance that a robot's path comes close to anyone."""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import allocating, kernel

# Each person stands as about this many whole walks, shared among their modes by weight. A walk
# keeps one offset from its mode throughout, since someone who is early at 2 s is early at 3 s.
WALKS = 48
_GOLDEN_ANGLE = 2.399963
# The corners of the box round all the robot's paths at one time.
LOW, HIGH = range(2)


def risk_of(
    paths: Floats, radii: Floats, modes: Floats, weights: Floats, covariances: Floats
) -> Floats:
    if not len(paths):
        return np.zeros(0)
    # Single precision doubles the speed, and is exact enough about a nearby origin.
    origin = paths[0, 0]
    robot = np.ascontiguousarray((paths - origin).transpose(1, 2, 0), np.float32)
    boxes = np.stack([robot.min(axis=2), robot.max(axis=2)], axis=1)
    return _risk(
        robot,
        boxes,
        radii.astype(np.float32),
        modes - origin,
        np.array(weights),
        np.array(covariances),
    )


@allocating
def _risk(
    robot: Floats,
    boxes: Floats,
    radii: Floats,
    modes: Floats,
    weights: Floats,
    covariances: Floats,
) -> Floats:
    steps, count = len(robot), robot.shape[2]
    safe, met = np.ones(count), np.zeros(count)
    nearest, walk = np.zeros(count, np.float32), np.zeros((steps, 2), np.float32)
    for n in range(len(modes)):
        radius = radii[n]
        for k in range(modes.shape[1]):
            walks = max(int(weights[n, k] * WALKS + 0.5), 1)
            for w in range(walks):
                size = math.sqrt(-2 * math.log((w + 0.5) / walks)) if walks > 1 else 0.0
                u, v = (
                    size * math.cos(_GOLDEN_ANGLE * (w + k)),
                    size * math.sin(_GOLDEN_ANGLE * (w + k)),
                )
                for t in range(steps):
                    first = math.sqrt(covariances[n, k, t, 0, 0]) + 1e-9
                    both = covariances[n, k, t, 0, 1] / first
                    second = math.sqrt(max(covariances[n, k, t, 1, 1] - both * both, 0.0))
                    walk[t, 0] = modes[n, k, t, 0] + first * u
                    walk[t, 1] = modes[n, k, t, 1] + both * u + second * v
                if _approach(robot, boxes, radius, walk, nearest):
                    share = weights[n, k] / walks
                    for b in range(count):
                        met[b] += share if nearest[b] < radius * radius else 0.0
        for b in range(count):
            safe[b], met[b] = safe[b] * max(1 - met[b], 0.0), 0.0
    return 1 - safe


@kernel
def _approach(
    robot: Floats, boxes: Floats, radius: np.float32, walk: Floats, nearest: Floats
) -> bool:
    """The least squared distance to each path, between the times too. False if all stay far."""
    near = False
    zero, one, tiny = np.float32(0), np.float32(1), np.float32(1e-9)
    for t in range(min(1, len(walk) - 1), len(walk)):
        s = max(t - 1, 0)
        apart = False
        for axis in range(2):
            apart |= min(walk[s, axis], walk[t, axis]) - radius > max(
                boxes[s, HIGH, axis], boxes[t, HIGH, axis]
            )
            apart |= max(walk[s, axis], walk[t, axis]) + radius < min(
                boxes[s, LOW, axis], boxes[t, LOW, axis]
            )
        if apart:
            continue
        if not near:
            near = True
            for b in range(len(nearest)):
                nearest[b] = 1e30
        from_x, from_y, to_x, to_y = walk[s, 0], walk[s, 1], walk[t, 0], walk[t, 1]
        for b in range(len(nearest)):
            x, y = robot[s, 0, b] - from_x, robot[s, 1, b] - from_y
            dx, dy = robot[t, 0, b] - to_x - x, robot[t, 1, b] - to_y - y
            share = min(max(-(x * dx + y * dy) / (dx * dx + dy * dy + tiny), zero), one)
            x, y = x + share * dx, y + share * dy
            nearest[b] = min(nearest[b], x * x + y * y)
    return near
