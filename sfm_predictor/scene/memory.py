"""Site memory: moments of earlier people's walks, and what each person did next."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs
from sfm_predictor.base.jit import any_int, helper, kernel

# A future is the displacement at these times ahead. So is every plan.
KNOTS = np.array([0.4, 1.2, 2.4, 3.6, 4.8, 7.2, 9.6, 12.0])
# A state is a position, a velocity, the velocity a little earlier, and the mean one since long ago.
STATE = 8
X, Y, VX, VY, EARLIER_VX, EARLIER_VY, MEAN_VX, MEAN_VY = range(STATE)
# Seconds over which that mean is taken.
ORIGIN_TIME = 5.0
# A difference of 1 m in position weighs as much as these differences in velocity.
_LIKENESS = np.array([1, 1, 1 / 0.35, 1 / 0.35, 1 / 0.6, 1 / 0.6, 1 / 0.8, 1 / 0.8], np.float32)
# A record further off than this, in weighted squares, is no match.
UNLIKE = 25.0
# With three routes, these fill two vectors of single precision. More are no more accurate.
MATCHES = 13
# In place of a record's number.
NO_MATCH, UNSEARCHED = -1, -2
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
PASS_TIME, _BUCKETS = 4.0, 4096


class Records(NamedTuple):
    """Record r is number `r % DEPTH` in file `r // DEPTH`. Positions are from the origin."""

    added: Ints  # FILES: how many each has ever been given
    states: Floats  # FILES, STATE, DEPTH
    walkers: Ints
    times: Floats  # on the memory's own clock
    stamps: Floats  # on the tracker's
    known: Ints  # how many knots of the future have come to pass
    futures: Floats  # records, knots, 2
    entered: Ints  # 1 for the first record of someone who was seen to come in, and then to walk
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
            np.zeros(size),
            np.zeros(size, np.int8),
            np.zeros((size, len(KNOTS), 2), np.float32),
            np.zeros(size, np.int8),
            np.zeros(size, np.int8),
            np.zeros((size, 2), np.float32),
        )


# A record that is like a person's present state.
MATCH = np.dtype(
    [
        ("state", np.complex64, (STATE // 2,)),  # less the person's, as four vectors
        ("future", np.complex64, (len(KNOTS),)),
        ("ending", np.complex64),  # from the person, if it has `ended`
        ("age", np.float32),
        ("known", np.int8),  # knots of the future; 0 where there is no match
        ("ended", np.int8),
        ("same_person", np.int8),
    ],
    align=True,
)


@helper
def file_at(x: float, y: float, direction: int) -> int:
    return (
        (math.floor(x / CELL) % CELLS) * CELLS + math.floor(y / CELL) % CELLS
    ) * DIRECTIONS + direction


@helper
def add_record(records: Records, state: Floats, walker: int, time: float, stamp: float) -> int:
    direction = (1 if state[VX] < 0 else 0) + (2 if state[VY] < 0 else 0)
    file = file_at(
        np.float64(state[X]),
        np.float64(state[Y]),
        STILL if math.hypot(state[VX], state[VY]) < STILL_SPEED else direction,
    )
    place = records.added[file] % DEPTH
    records.added[file] += 1
    for part in range(STATE):
        records.states[file, part, place] = state[part]
    record = file * DEPTH + place
    records.walkers[record], records.times[record], records.stamps[record] = walker, time, stamp
    records.known[record] = records.entered[record] = records.ended[record] = 0
    return record


@helper
def _worth_opening(direction: int, vx: float, vy: float) -> bool:
    speed = math.sqrt(vx * vx + vy * vy)
    if direction == STILL:
        return speed < NEARLY_STILL_SPEED
    toward = (-vx if direction % 2 else vx) + (-vy if direction // 2 else vy)
    return speed < STILL_SPEED or toward > 0


@helper
def _gap(position: float, cells: int) -> float:
    """Along one axis, from a position to the cell that many further on."""
    within = position - CELL * math.floor(position / CELL)
    return max(cells * CELL - within, within - (cells + 1) * CELL, 0.0)


class _Search(NamedTuple):
    """Room for one person's search. The first three are the best matches so far."""

    found: Ints
    unlikeness: Floats
    passes: Ints
    slots: Ints  # a hash table: where among those a pass was last put
    distances: Floats  # to each record of the file that is open


@helper
def _measure(states: Floats, file: int, count: int, state: Floats, distances: Floats) -> None:
    for block in range(0, count, BLOCK):  # filled or not: a fixed length vectorises best
        for k in range(BLOCK):
            at, total = np.uint64(block + k), np.float32(0)
            for part in range(STATE):
                difference = (states[file, part, at] - state[part]) * _LIKENESS[part]
                total += difference * difference
            distances[at] = total


@helper
def _offer(search: _Search, record: int, distance: float, one_pass: int, worst: int) -> int:
    """Keep a record in place of its own pass's, or else of the worst. Gives the new worst."""
    bucket = np.uint64(one_pass % _BUCKETS)
    rival = search.slots[bucket]
    rival = rival if search.passes[np.uint64(rival)] == one_pass else worst
    if distance < search.unlikeness[rival]:
        search.found[rival], search.unlikeness[rival] = record, distance
        search.passes[rival], search.slots[bucket] = one_pass, rival
        if rival == worst and worst + 1 < MATCHES and search.found[worst + 1] < 0:
            worst += 1  # still filling up
        elif rival == worst:
            largest = distance
            for m in range(MATCHES):
                worst = m if search.unlikeness[m] > largest else worst
                largest = search.unlikeness[m] if search.unlikeness[m] > largest else largest
    return worst


@helper
def _nearest(records: Records, state: Floats, search: _Search) -> None:
    """The most alike record of each of the most alike passes, from the nearest cells outward."""
    for m in range(MATCHES):
        search.found[m], search.unlikeness[m], search.passes[m] = NO_MATCH, UNLIKE, -1
    worst, largest, distances = any_int(0), search.unlikeness[0], search.distances
    for visit in range(len(_VISITS)):
        column, row = _VISITS[visit, 0], _VISITS[visit, 1]
        if max(abs(column), abs(row)) == 2 and search.found[worst] >= 0:
            break  # the outer ring is for a thin memory
        if _gap(state[X], column) ** 2 + _gap(state[Y], row) ** 2 >= largest:
            continue
        first_file = file_at(state[X] + column * CELL, state[Y] + row * CELL, any_int(0))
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
                    worst = _offer(search, record, distances[place], one_pass, worst)
                    largest = search.unlikeness[worst]


def find_matches(records: Records, states: Floats, found: Ints) -> None:
    """Each row of N, MATCHES that begins with UNSEARCHED gets the records most like its state."""
    sizes, types = (MATCHES, MATCHES, MATCHES, _BUCKETS, DEPTH), ("i8", "f4", "i8", "i1", "f4")
    _find_all(records, states, _Search(*map(np.zeros, sizes, types)), found)


@kernel
def _find_all(records: Records, states: Floats, search: _Search, found: Ints) -> None:
    for n in range(len(states)):
        if found[n, 0] == UNSEARCHED:
            _nearest(records, states[n], search)
            for m in range(MATCHES):
                found[n, m] = search.found[m]


@helper
def unlikeness(state: Floats, other: Floats) -> float:
    total = 0.0
    for part in range(STATE):
        total += ((state[part] - other[part]) * _LIKENESS[part]) ** 2
    return total


@helper
def _difference(states: Floats, record: int, state: Floats, part: int) -> complex:
    file, place = np.uint64(record // DEPTH), np.uint64(record % DEPTH)
    x, y = states[file, 2 * part, place], states[file, 2 * part + 1, place]
    return complex(x - state[2 * part], y - state[2 * part + 1])


@kernel
def read_matches(
    records: Records, states: Floats, walkers: Ints, found: Ints, now: float, out: Structs
) -> None:
    futures, endings = records.futures, records.endings
    for n in range(len(states)):
        state = states[n]
        for m in range(MATCHES):
            record, match = found[n, m], out[n, m]
            if record < 0:
                continue
            for part in range(STATE // 2):
                match["state"][part] = _difference(records.states, record, state, part)
            match["same_person"] = records.walkers[record] == walkers[n]
            match["age"], match["known"] = now - records.times[record], records.known[record]
            for knot in range(len(KNOTS)):
                match["future"][knot] = complex(futures[record, knot, 0], futures[record, knot, 1])
            match["ended"] = records.ended[record]
            match["ending"] = complex(endings[record, 0] - state[X], endings[record, 1] - state[Y])


def passers_by(records: Records, x: float, y: float, near: float, far: float) -> Ints:
    """The walkers who came walking to within `near` of a point, and went on to `far` from it."""
    seen = np.empty(9 * STILL * DEPTH, np.int64)
    return seen[: _list_passers(records, x, y, near, far, seen)]


@kernel
def _list_passers(records: Records, x: float, y: float, near: float, far: float, seen: Ints) -> int:
    count = 0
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
    return count
