"""Site memory: moments of earlier people's walks, and what each person did next."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import inlined, kernel, lean

# A future is the displacement at these times ahead. So is every plan.
KNOTS = np.array([0.4, 1.2, 2.4, 3.6, 4.8, 7.2, 9.6, 12.0])
# A state is a position, a velocity, the velocity a little earlier, and the mean one since long ago.
STATE = 8
X, Y, VX, VY, EARLIER_VX, EARLIER_VY, MEAN_VX, MEAN_VY = range(STATE)
# A difference of 1 m in position weighs as much as these differences in velocity.
_LIKENESS = np.array([1, 1, 1 / 0.35, 1 / 0.35, 1 / 0.6, 1 / 0.6, 1 / 0.8, 1 / 0.8], np.float32)
# A record further off than this, in weighted squares, is no precedent.
UNLIKE = 25.0
PRECEDENTS = 20
# Records are filed by cell and by direction, on a grid that wraps round. A full file drops its
# oldest record, so a busy spot forgets within the hour and a quiet one keeps what it has.
CELL, CELLS, DIRECTIONS, DEPTH = 2.0, 20, 5, 96
BLOCK = 16
FILES, STILL = CELLS * CELLS * DIRECTIONS, 4
_VISITS = np.array(
    sorted(
        ((x, y) for y in range(-2, 3) for x in range(-2, 3)), key=lambda cell: max(map(abs, cell))
    )
)
# m/s. Slower records are filed as still, and those files are searched for anyone below the second.
STILL_SPEED, NEARLY_STILL_SPEED = 0.3, 0.75
# Someone is walking on if their velocity and their mean one have this dot product, in m²/s².
WALKING_ON = 0.15
# A record is of use once this many knots of its future are known.
LEAST_KNOWN = 2
# One person's records this close in time are one pass, which counts once.
PASS_TIME = 4.0


class Records(NamedTuple):
    """Record r is number `r % DEPTH` in file `r // DEPTH`. Positions are from the origin."""

    added: Ints  # FILES: how many each has ever been given
    states: Floats  # FILES, STATE, DEPTH
    walkers: Ints
    times: Floats  # on the memory's own clock
    known: Ints  # how many knots of the future have come to pass
    futures: Floats  # records, knots, 2
    ended: Ints
    endings: Floats  # records, 2: where they next stopped, arrived or left

    @classmethod
    def blank(cls) -> "Records":
        # Zeros cost no memory until they are written.
        size = FILES * DEPTH
        return cls(
            np.zeros(FILES, np.int64),
            np.zeros((FILES, STATE, DEPTH), np.float32),
            np.zeros(size, np.int64),
            np.zeros(size),
            np.zeros(size, np.int8),
            np.zeros((size, len(KNOTS), 2), np.float32),
            np.zeros(size, np.int8),
            np.zeros((size, 2), np.float32),
        )


class Precedents(NamedTuple):
    """For each of N people, the records most like them. `known` is 0 where there are too few."""

    differences: Floats  # N, PRECEDENTS, STATE: the record's state less the person's
    same_person: Floats
    ago: Floats
    known: Ints
    futures: Floats  # N, PRECEDENTS, knots, 2
    endings: Floats  # N, PRECEDENTS, 2: from the person; NaN if unknown

    @classmethod
    def none(cls, count: int) -> "Precedents":
        shape = (count, PRECEDENTS)
        return cls(
            np.zeros((*shape, STATE), np.float32),
            np.zeros(shape, np.float32),
            np.zeros(shape, np.float32),
            np.zeros(shape, np.int8),
            np.zeros((*shape, len(KNOTS), 2), np.float32),
            np.full((*shape, 2), np.nan, np.float32),
        )


@inlined
def file_at(x: float, y: float, direction: int) -> int:
    return (
        (math.floor(x / CELL) % CELLS) * CELLS + math.floor(y / CELL) % CELLS
    ) * DIRECTIONS + direction


@lean
def add_record(records: Records, state: Floats, walker: int, time: float) -> int:
    direction = (1 if state[VX] < 0 else 0) + (2 if state[VY] < 0 else 0)
    file = file_at(
        state[X], state[Y], STILL if math.hypot(state[VX], state[VY]) < STILL_SPEED else direction
    )
    place = records.added[file] % DEPTH
    records.added[file] += 1
    for part in range(STATE):
        records.states[file, part, place] = state[part]
    record = file * DEPTH + place
    records.walkers[record], records.times[record] = walker, time
    records.known[record] = records.ended[record] = 0
    return record


@inlined
def _worth_opening(direction: int, vx: float, vy: float) -> bool:
    speed = math.sqrt(vx * vx + vy * vy)
    if direction == STILL:
        return speed < NEARLY_STILL_SPEED
    toward = (-vx if direction % 2 else vx) + (-vy if direction // 2 else vy)
    return speed < STILL_SPEED or toward > 0


@inlined
def _gap(position: float, cells: int) -> float:
    """Along one axis, from a position to the cell that many further on."""
    within = position - CELL * math.floor(position / CELL)
    return max(cells * CELL - within, within - (cells + 1) * CELL, 0.0)


class _Search(NamedTuple):
    """Room for one person's search. The first three are the best matches so far."""

    found: Ints
    unlikeness: Floats
    passes: Floats
    distances: Floats  # to each record of the file that is open


@inlined
def _measure(states: Floats, file: int, count: int, state: Floats, distances: Floats) -> None:
    for block in range(0, count, BLOCK):  # filled or not: a fixed length vectorises best
        for k in range(BLOCK):
            at, total = np.uint64(block + k), np.float32(0)
            for part in range(STATE):
                difference = (states[file, part, at] - state[part]) * _LIKENESS[part]
                total += difference * difference
            distances[at] = total


@inlined
def _offer(search: _Search, record: int, distance: float, one_pass: int, worst: int) -> int:
    """Keep a record in place of its own pass's, or else of the worst. Gives the new worst."""
    rival, key = 0, np.float32(one_pass)
    for m in range(PRECEDENTS):  # a sum vectorises, and at most one matches
        rival += (m + 1) * int(search.passes[m] == key)
    rival = rival - 1 if rival else worst
    if distance < search.unlikeness[rival]:
        search.found[rival], search.unlikeness[rival], search.passes[rival] = record, distance, key
        if rival == worst and worst + 1 < PRECEDENTS and search.found[worst + 1] < 0:
            worst += 1  # still filling up
        elif rival == worst:
            largest = distance
            for m in range(PRECEDENTS):
                worst = m if search.unlikeness[m] > largest else worst
                largest = search.unlikeness[m] if search.unlikeness[m] > largest else largest
    return worst


@lean
def _nearest(records: Records, state: Floats, search: _Search) -> None:
    """The most alike record of each of the most alike passes, from the nearest cells outward."""
    for m in range(PRECEDENTS):
        search.found[m], search.unlikeness[m], search.passes[m] = -1, UNLIKE, -1.0
    worst, largest, distances = 0, search.unlikeness[0], search.distances
    for visit in range(len(_VISITS)):
        column, row = _VISITS[visit, 0], _VISITS[visit, 1]
        if max(abs(column), abs(row)) == 2 and search.found[worst] >= 0:
            break  # the outer ring is for a thin memory
        if _gap(state[X], column) ** 2 + _gap(state[Y], row) ** 2 >= largest:
            continue
        first_file = file_at(state[X] + column * CELL, state[Y] + row * CELL, 0)
        for direction in range(DIRECTIONS):
            file = first_file + direction
            count = min(records.added[file], DEPTH)
            if count == 0 or not _worth_opening(direction, state[VX], state[VY]):
                continue
            _measure(records.states, file, count, state, distances)
            for place in range(count):
                record = file * DEPTH + place
                if distances[place] < largest and records.known[record] >= LEAST_KNOWN:
                    one_pass = records.walkers[record] * 1009 + int(
                        records.times[record] / PASS_TIME
                    )
                    worst = _offer(search, record, distances[place], one_pass & 0xFFFFFF, worst)
                    largest = search.unlikeness[worst]


def recall(records: Records, states: Floats, walkers: Ints, now: float, out: Precedents) -> None:
    room = (np.zeros(size, np.float32) for size in (PRECEDENTS, PRECEDENTS, DEPTH))
    _recall(records, states, walkers, now, _Search(np.zeros(PRECEDENTS, np.int64), *room), out)


@lean
def _recall(
    records: Records, states: Floats, walkers: Ints, now: float, search: _Search, out: Precedents
) -> None:
    for n in range(len(states)):
        _nearest(records, states[n], search)
        for m in range(PRECEDENTS):
            record = search.found[m]
            if record < 0:
                continue
            for part in range(STATE):
                theirs = records.states[record // DEPTH, part, record % DEPTH]
                out.differences[n, m, part] = theirs - states[n, part]
            out.same_person[n, m] = records.walkers[record] == walkers[n]
            out.ago[n, m], out.known[n, m] = now - records.times[record], records.known[record]
            for axis in range(2):
                for knot in range(records.known[record]):
                    out.futures[n, m, knot, axis] = records.futures[record, knot, axis]
                if records.ended[record]:
                    out.endings[n, m, axis] = records.endings[record, axis] - states[n, axis]


@kernel
def passers_by(records: Records, x: float, y: float, near: float, far: float) -> Ints:
    """The walkers who came walking to within `near` of a point, and went on to `far` from it."""
    seen, count = np.zeros(9 * STILL * DEPTH, np.int64), 0
    for visit in range(9 * STILL):
        file = file_at(x + (visit % 3 - 1) * CELL, y + (visit // 3 % 3 - 1) * CELL, visit // 9)
        for place in range(min(records.added[file], DEPTH)):
            state, record = records.states[file, :, place], file * DEPTH + place
            walking_on = state[VX] * state[MEAN_VX] + state[VY] * state[MEAN_VY] > WALKING_ON
            if math.hypot(state[X] - x, state[Y] - y) > near or not walking_on:
                continue
            if records.ended[record]:
                gone = math.hypot(records.endings[record, 0] - x, records.endings[record, 1] - y)
            else:
                last = records.futures[record, max(records.known[record] - 1, 0)]
                gone = math.hypot(last[0], last[1]) if records.known[record] else 0.0
            new = gone > far
            for k in range(count):
                new = new and seen[k] != records.walkers[record]
            if new:
                seen[count] = records.walkers[record]
                count += 1
    return seen[:count]
