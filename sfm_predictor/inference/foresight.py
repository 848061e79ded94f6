"""Plans that know the floor: the own plan turned from walls, and the routes to destinations."""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import lean
from sfm_predictor.inference.gait import along_and_across
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.routes import Routes, rough_route
from sfm_predictor.scene.walls import Walls, free_length, nearest_wall, slide
from sfm_predictor.tracking.history import TIME
from sfm_predictor.tracking.motion import STRIDE, Motion
from sfm_predictor.tracking.tracks import Tracks

ROUTES = 3
_TURNS = np.radians([0.0, -8, 8, -17, 17, -28, 28, -42, 42])
# Radians over which a turn becomes less likely by a factor of e.
TURN_SCALE = 0.22
_TURN_WEIGHTS = np.exp(-np.abs(_TURNS) / TURN_SCALE)
_ALL_TURNS = float(_TURN_WEIGHTS.sum())
# How much likelier a free direction is than a blocked one, which a person may mean to stop in.
BLOCKED = 0.03
# People look this many knots ahead for walls.
FORESEEN = 5
# Metres that a free direction keeps from walls.
BERTH = 0.3
# Seconds to take up a new direction.
TURNING_TIME = 0.9
# A walk takes the speed that the own plan has up to this knot.
PACE_KNOT = 2
X, Y, VX, VY, PACE = range(5)
_STRIDES_TO = np.round(KNOTS / STRIDE).astype(int)


def walk_on(motion: Motion, tracks: Tracks, stamp: float, walls: Walls) -> None:
    """Bring those who are hidden up to `stamp`, along any wall that they meet."""
    motion.unseen[:] = stamp - tracks.histories[:, 0, TIME]
    _slide_all(motion, walls)
    motion.positions[:] += tracks.leaps


@lean
def _slide_all(motion: Motion, walls: Walls) -> None:
    unseen = motion.unseen
    for n in range(len(unseen)):
        dx, dy = unseen[n] * motion.velocity[n, 0], unseen[n] * motion.velocity[n, 1]
        x, y = slide(walls, motion.positions[n, 0], motion.positions[n, 1], dx, dy)
        motion.positions[n, 0], motion.positions[n, 1] = x, y


@lean
def turn_from_walls(plans: Floats, motion: Motion, walls: Walls, free_shares: Floats) -> None:
    """Turn each plan to the mean of the free directions near it, and note how many are free."""
    for n in range(len(plans)):
        x, y = motion.positions[n, 0], motion.positions[n, 1]
        end_x, end_y = plans[n, FORESEEN - 1, 0], plans[n, FORESEEN - 1, 1]
        reach, clearance = math.hypot(end_x, end_y), nearest_wall(walls, x, y)[0]
        if not walls.margin < clearance < reach:
            continue
        ahead = math.atan2(motion.heading[n, 1], motion.heading[n, 0]) + math.atan2(end_y, end_x)
        total = turn = 0.0
        for k in range(len(_TURNS)):
            to_x, to_y = (
                x + reach * math.cos(ahead + _TURNS[k]),
                y + reach * math.sin(ahead + _TURNS[k]),
            )
            free = min(
                free_length(walls, x, y, to_x, to_y, min(0.9 * clearance, BERTH)) / reach, 1.0
            )
            weight = _TURN_WEIGHTS[k] * (BLOCKED + (1 - BLOCKED) * free**4)
            total, turn = total + weight, turn + weight * _TURNS[k]
        free_shares[n] = total / _ALL_TURNS
        for knot in range(len(KNOTS)):
            angle = turn / total * (1 - math.exp(-KNOTS[knot] / (2 * TURNING_TIME)))
            along, across = plans[n, knot, 0], plans[n, knot, 1]
            plans[n, knot, 0] = along * math.cos(angle) - across * math.sin(angle)
            plans[n, knot, 1] = along * math.sin(angle) + across * math.cos(angle)


def route_plans(
    own: Floats, motion: Motion, chosen: Ints, routes: Routes, walls: Walls, knots: int
) -> Floats:
    """N, ROUTES, knots, 2: the walk to each chosen destination, at the own plan's pace."""
    plans = np.zeros((len(own), ROUTES, len(KNOTS), 2))
    _walk_routes(own, motion, chosen, routes, walls, knots, np.empty((chosen.size, 5)), plans)
    return plans


@lean
def _walk_routes(
    own: Floats,
    motion: Motion,
    chosen: Ints,
    routes: Routes,
    walls: Walls,
    knots: int,
    state: Floats,
    plans: Floats,
) -> None:
    """`state` is room for each walk's X to PACE."""
    taken_up, walkers = 1 - math.exp(-STRIDE / TURNING_TIME), chosen.size
    for walker in range(walkers):
        n = walker // chosen.shape[1]
        state[walker, X], state[walker, Y] = motion.positions[n, 0], motion.positions[n, 1]
        state[walker, VX], state[walker, VY] = motion.velocity[n, 0], motion.velocity[n, 1]
        state[walker, PACE] = (
            math.hypot(own[n, PACE_KNOT, 0], own[n, PACE_KNOT, 1]) / KNOTS[PACE_KNOT]
        )
    # Everyone takes a stride in turn, so that the processor need not wait for each lookup.
    knot = 0
    for stride in range(1, _STRIDES_TO[knots - 1] + 1):
        for n in range(len(own)):
            for option in range(chosen.shape[1]):
                walker = n * chosen.shape[1] + option
                x, y, pace = state[walker, X], state[walker, Y], state[walker, PACE]
                distance, along_x, along_y = rough_route(routes, walls, chosen[n, option], x, y)
                speed = min(pace, distance / (2 * TURNING_TIME))
                vx = state[walker, VX] + taken_up * (speed * along_x - state[walker, VX])
                vy = state[walker, VY] + taken_up * (speed * along_y - state[walker, VY])
                x, y = x + STRIDE * vx, y + STRIDE * vy
                state[walker, X], state[walker, Y] = x, y
                state[walker, VX], state[walker, VY] = vx, vy
                dx, dy = x - motion.positions[n, 0], y - motion.positions[n, 1]
                plans[n, option, knot, 0], plans[n, option, knot, 1] = along_and_across(
                    motion.heading, n, dx, dy
                )
        knot += int(stride == _STRIDES_TO[knot])
