"""The force against collisions: walks the paths together, and adds its effect to them.

Each best path meets all the others. Another mode is no surer to meet those paths than any other,
so it meets only that of the person attended to. All meet the robot.

Each loop does one thing to every walker, so that the compiler can vectorise it.
"""

from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import scaled, squared
from sfm_predictor.inference.neighbours import SAME_BODY
from sfm_predictor.inference.records import ROBOT, Intentions
from sfm_predictor.inference.sweep import BLOCK, Sweep, X, colliding, sort_again
from sfm_predictor.papers.anticipation import sidestep
from sfm_predictor.papers.crowd import NOBODY
from sfm_predictor.papers.integration import share_allowed
from sfm_predictor.settings.bodies import PERSON_RADIUS


class Push(NamedTuple):
    gap: float
    horizon: float
    gain: float  # gives a change of the preferred velocity


class Dynamics(NamedTuple):
    dt: float
    hold: int  # steps for which a push is held
    taken_up: float  # of a change of the preferred velocity, in a step
    speed_limit: float
    reach: float  # metres from which best paths meet
    person: Push
    passing: Push  # with a side chosen, it begins sooner and leaves more room
    robot: Push


class _Walkers(NamedTuple):
    """Someone on each path that may be pushed. The best paths come first, in order."""

    path: Ints  # among the N * K
    other: Ints  # whom they attend to
    side: Floats
    bulk: Floats  # by how much their radius exceeds a pedestrian's
    both_bulks: Floats  # with the other's
    speed: Floats
    top_speed: Floats
    position: Vectors
    velocity: Vectors
    other_position: Vectors
    other_velocity: Vectors
    push: Vectors
    drift: Vectors  # what pushes have added to the position
    extra: Vectors  # and to the velocity


def push_paths(
    paths: Vectors,
    people: Structs,
    intentions: Intentions,
    starts: Vectors,
    sides: Ints,
    robots: Vectors,
    how: Dynamics,
) -> None:
    """`robots` is where the robot is at the start and after each step, or empty."""
    size, flat = sides.size, paths.reshape(-1, paths.shape[2])
    columns = np.empty((2, size), int), np.empty((5, size)), np.empty((7, size), complex)
    walkers = _Walkers(*columns[0], *columns[1], *columns[2])
    given = people, intentions.other, intentions.encounters, starts, sides
    count = _choose(flat, *given, robots, how, walkers)
    _walk(walkers, count, flat, people, robots, how, Sweep.of(starts[:, 0]))


@helper
def _comes_within(path: Vectors, other: Vectors, distance: float) -> bool:
    near = False
    for step in range(len(path)):
        near |= squared(path[step] - other[step]) < distance * distance
    return near


@kernel
def _choose(
    paths: Vectors,
    people: Structs,
    attended: Ints,
    encounters: Structs,
    starts: Vectors,
    sides: Ints,
    robots: Vectors,
    how: Dynamics,
    walkers: _Walkers,
) -> int:
    """Every best path, and the other modes that leave too little room. Gives how many."""
    count, modes = len(people), sides.shape[1]
    for i in range(len(people)):
        j, bulk = attended[i], people[i]["radius"] - PERSON_RADIUS
        both = bulk + people[max(j, 0)]["radius"] - PERSON_RADIUS
        for mode in range(max(modes - encounters[i]["makes_way"], 1)):
            path, n = paths[i * modes + mode], count if mode else i
            meets = j > NOBODY and _comes_within(path, paths[j * modes], how.passing.gap + both)
            meets |= len(robots) > 0 and _comes_within(path, robots[1:], 2 * how.robot.gap)
            if meets or mode == 0:
                walkers.path[n], walkers.other[n] = i * modes + mode, j
                walkers.side[n], walkers.position[n] = sides[i, mode], starts[i, mode]
                walkers.speed[n], walkers.top_speed[n] = people[i]["speed"], np.inf
                walkers.bulk[n], walkers.both_bulks[n] = bulk, both
                walkers.drift[n] = walkers.extra[n] = 0j
                count += mode > 0
    return count


@kernel
def _walk(
    walkers: _Walkers,
    count: int,
    paths: Vectors,
    people: Structs,
    robots: Vectors,
    how: Dynamics,
    sweep: Sweep,
) -> None:
    for step in range(0, paths.shape[1], how.hold):
        for n in range(count):
            ahead = paths[np.uint64(walkers.path[n]), np.uint64(step)] + walkers.drift[n]
            walkers.velocity[n] = scaled(ahead - walkers.position[n], 1 / how.dt) + walkers.extra[n]
        _meet_the_attended(walkers, count, how)
        if len(robots):
            _meet_the_robot(walkers, count, robots[step], robots[step + 1], how)
        _meet_each_other(walkers, people, sweep, how)
        _limit_speeds(walkers, count, how.speed_limit)
        for held in range(step, min(step + how.hold, paths.shape[1])):
            _take_step(walkers, count, paths, held, how)


@helper
def _push(offset: complex, closing: complex, bulk: float, side: float, push: Push) -> complex:
    x, y = sidestep(
        offset.real, offset.imag, closing.real, closing.imag, push.gap + bulk, push.horizon, side
    )
    return complex(push.gain * x, push.gain * y)


@helper
def _meet_the_attended(walkers: _Walkers, count: int, how: Dynamics) -> None:
    for n in range(count):
        j = np.uint64(max(walkers.other[n], 0))
        walkers.other_position[n] = walkers.position[j]
        walkers.other_velocity[n] = walkers.velocity[j]
    for n in range(count):
        offset, side = walkers.position[n] - walkers.other_position[n], walkers.side[n]
        closing, bulk = walkers.velocity[n] - walkers.other_velocity[n], walkers.both_bulks[n]
        push = _push(offset, closing, bulk, side, how.passing if side else how.person)
        walkers.push[n] = push if walkers.other[n] > NOBODY else 0j


@helper
def _meet_the_robot(walkers: _Walkers, count: int, at: complex, to: complex, how: Dynamics) -> None:
    velocity = scaled(to - at, 1 / how.dt)
    for n in range(count):
        offset, closing = walkers.position[n] - at, walkers.velocity[n] - velocity
        side = walkers.side[n] * (walkers.other[n] == ROBOT)
        walkers.push[n] += _push(offset, closing, walkers.bulk[n], side, how.robot)


@helper
def _meet_each_other(walkers: _Walkers, people: Structs, sweep: Sweep, how: Dynamics) -> None:
    sort_again(sweep, walkers.position, walkers.velocity, walkers.bulk)
    (_, order, table), end = sweep, 0
    for rank in range(len(order)):
        while end < len(order) and table[X, end] < table[X, rank] + how.reach:
            end += 1
        for other in range(rank + 1, end, BLOCK):
            bits = colliding(table, rank, other, how.person.gap, how.person.horizon)
            while bits and other < end:
                if bits & 1:
                    _push_apart(walkers, people, order[rank], order[other], how)
                bits, other = bits >> 1, other + 1


@helper
def _push_apart(walkers: _Walkers, people: Structs, i: int, j: int, how: Dynamics) -> None:
    offset = walkers.position[i] - walkers.position[j]
    one_body = squared(people[i]["expected"] - people[j]["expected"]) < SAME_BODY**2
    if squared(offset) < how.reach**2 and not one_body:
        closing, bulk = walkers.velocity[i] - walkers.velocity[j], walkers.bulk[i] + walkers.bulk[j]
        push = _push(offset, closing, bulk, 0.0, how.person)
        walkers.push[i] += push if walkers.other[i] != j else 0j
        walkers.push[j] -= push if walkers.other[j] != i else 0j


@helper
def _limit_speeds(walkers: _Walkers, count: int, speed_limit: float) -> None:
    for n in range(count):
        own, push = walkers.velocity[n] - walkers.extra[n], walkers.push[n]
        usual = max(walkers.speed[n] ** 2, squared(own))
        allowed = share_allowed(squared(own + push), usual, speed_limit, walkers.top_speed[n])
        walkers.push[n] = scaled(own + push, allowed) - own if squared(push) > 0 else 0j


@helper
def _take_step(walkers: _Walkers, count: int, paths: Vectors, step: int, how: Dynamics) -> None:
    for n in range(count):
        walkers.extra[n] += scaled(walkers.push[n] - walkers.extra[n], how.taken_up)
        walkers.drift[n] += scaled(walkers.extra[n], how.dt)
    for n in range(count):
        at = np.uint64(walkers.path[n]), np.uint64(step)
        walkers.position[n] = paths[at] = paths[at] + walkers.drift[n]
