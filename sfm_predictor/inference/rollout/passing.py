"""Tamura's choice: each mode passes the person attended to, or follows if walls leave no room."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.neighbours import NOBODY
from sfm_predictor.base.vectors import closest_time, dot, length, scaled, squared, unit
from sfm_predictor.forecast import AVOID, FOLLOW, FREE_WALK, STANDING
from sfm_predictor.inference.model import Model
from sfm_predictor.inference.records import Intentions
from sfm_predictor.inference.rollout.walls import ELBOW_ROOM, is_free
from sfm_predictor.scene.walls import Walls

# People mean to pass this many times `passing_distance` from someone whom they attend to.
ROOM = 1.4
# Seconds before a meeting at which a swerve may begin: for a robot, and for a person. The network
# knows better how people begin to make way for a robot, so this only keeps their bodies apart.
SWERVE_TIMES = 1.0, 5.0


class _Meetings(NamedTuple):
    other: Ints
    theirs: Vectors  # the best path of that one
    gaps: Floats  # metres that are sought between them
    hemmed_in: Bools  # this is filled in


def pass_or_follow(
    model: Model, paths: Vectors, bodies: Vectors, bulks: Floats, intended: Intentions, walls: Walls
) -> tuple[Ints, Floats]:
    """Moves the paths. Gives the side of each, and the intentions' revised probabilities."""
    constants, other, chances = model.constants, intended.passed, intended.probabilities.copy()
    theirs, sides = bodies[other], np.zeros(paths.shape[:2], int)
    gaps = ROOM * constants.passing_distance + bulks[: len(other)] + bulks[other]
    distances = np.abs(theirs[:, 0] - paths[:, 0, 0])
    meetings = _Meetings(other, theirs, np.minimum(gaps, distances), np.zeros(len(other), bool))
    _pass(paths, meetings, walls, model.clock.dt, sides)
    if len(rows := meetings.hemmed_in.nonzero()[0]):
        toward = np.exp(1j * np.angle(theirs[rows, None, :1] - paths[rows, :1, :1]))
        behind = np.minimum(constants.forced_distance, distances[rows, None, None])
        paths[rows] -= toward * (behind - ((theirs[rows, None] - paths[rows]) / toward).real).clip(
            0
        )
        chances[rows, FOLLOW] = 1 - chances[rows, STANDING]
        chances[rows, FREE_WALK] = chances[rows, AVOID] = 0
    return sides, chances


@helper
def _meeting(path: Vectors, theirs: Vectors, dt: float) -> tuple[float, complex, complex]:
    """When two paths are closest, the relative velocity, and the offset along and across that."""
    step, least = 0, math.inf
    for k in range(min(len(path) - 1, int(SWERVE_TIMES[1] / dt))):
        square = squared(path[k] - theirs[k])
        step, least = (k, square) if square < least else (step, least)
    before = max(step - 1, 0)
    offset = path[before] - theirs[before]
    closing = scaled(path[step + 1] - theirs[step + 1] - offset, 1 / (dt * (step + 1 - before)))
    latest = SWERVE_TIMES[1] - before * dt
    then = closest_time(offset.real, offset.imag, closing.real, closing.imag, latest)
    return before * dt + then, closing, (offset + scaled(closing, then)) * unit(closing).conjugate()


@kernel
def _pass(paths: Vectors, meetings: _Meetings, walls: Walls, dt: float, sides: Ints) -> None:
    for i, j in enumerate(meetings.other):
        if j == NOBODY:
            continue
        theirs, gap, last = meetings.theirs[i], meetings.gaps[i], paths.shape[2] - 1
        when, _, miss = _meeting(paths[i, 0], theirs, dt)
        at, best = theirs[min(int(when / dt), last)], 1 if miss.imag > 0.01 else -1
        toward, walked = unit(theirs[0] - paths[i, 0, 0]), theirs[last] - theirs[0]
        beside = scaled(1j * toward, gap + ELBOW_ROOM)
        left = miss.imag > gap or is_free(walls, at, at + beside, walls.margin / 2)
        right = miss.imag < -gap or is_free(walls, at, at - beside, walls.margin / 2)
        leads = dot(walked, toward) > length(walked) / 2 > gap
        meetings.hemmed_in[i] = when > 0 and leads and not (left or right)
        best = best if left == right else 2 * left - 1
        # Two who attend to each other each make half of the room.
        mutual = j < len(paths) and meetings.other[j] == i
        made = mutual * best * max(gap - best * miss.imag, 0.0) / 2
        for mode in range(0 if meetings.hemmed_in[i] else paths.shape[1]):
            when, closing, miss = _meeting(paths[i, mode], theirs, dt)
            # A mode that is not clearly on the best path's side tries the other.
            side = best if mode == 0 or left != right or best * miss.imag > gap / 2 else -best
            sides[i, mode] = side * (0 < when < SWERVE_TIMES[1] - 1e-6)
            lack = math.sqrt(max(gap**2 - miss.real**2, 0.0)) - side * (miss.imag + made)
            ends = when - gap / (2 * length(closing))  # bodies touch before they draw level
            begins = max(ends - SWERVE_TIMES[0], 0.0) if j == len(paths) else 0.0
            for k in range(1, last + 1 if lack > 0 and abs(miss.real) < gap and when > 0 else 0):
                share = min(
                    max(k * dt - begins, 0.0) / max(ends - begins, SWERVE_TIMES[0] / 2), 1.0
                )
                paths[i, mode, k] += scaled(
                    1j * unit(closing), side * lack * share**2 * (3 - 2 * share)
                )
