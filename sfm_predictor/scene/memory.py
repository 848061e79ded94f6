"""Site memory: moments of earlier people's walks, and what each person did next."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.jit import any_int, helper, kernel

# A future is the displacement at these times ahead. So is every plan.
KNOTS = np.array([0.4, 1.2, 2.4, 3.6, 4.8, 7.2, 9.6, 12.0])
# A state is a position, a velocity, the velocity a little earlier, and the mean one since long ago.
STATE = 8
X, Y, VX, VY = range(4)
PLACE, VELOCITY, EARLIER, MEAN = (slice(part, part + 2) for part in range(0, STATE, 2))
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
FILE_COUNT, STILL_FILE = CELLS * CELLS * DIRECTIONS, 4
# The cells that are searched, from the person's own outward.
_CELLS_ROUND = [(x, y) for y in range(-2, 3) for x in range(-2, 3)]
_VISITS = np.array(sorted(_CELLS_ROUND, key=lambda cell: max(map(abs, cell))))
# m/s. Slower records are filed as still, and those files are searched for anyone below the second.
STILL_SPEED, NEARLY_STILL_SPEED = 0.3, 0.75
# Someone is walking on if their velocity and their mean one have this dot product, in m²/s².
WALKING_ON = 0.15
# A record is of use once this many knots of its future are known.
LEAST_KNOWN = 2
# One person's records this close in time are one pass, which counts once.
PASS_TIME, _BUCKETS = 4.0, 4096


# One moment of a walk. Positions are from the site's origin.
RECORD = np.dtype(
    [
        ("state", np.float32, (STATE,)),
        ("walker", np.int64),
        ("time", float),  # on the memory's own clock
        ("stamp", float),  # on the tracker's
        ("known", np.int8),  # how many knots of the future have come to pass
        ("entered", np.int8),  # 1 for the first of someone who was seen to come in, and to walk
        ("ended", np.int8),
        ("ending", np.float32, (2,)),  # where they next stopped, arrived or left
        ("future", np.float32, (len(KNOTS), 2)),
    ],
    align=True,
)


class Records(NamedTuple):
    """Records, filed for searching. Row r is number `r % DEPTH` in file `r // DEPTH`."""

    table: Structs
    added: Ints  # FILE_COUNT: how many each has ever been given
    states: Floats  # FILE_COUNT, STATE, DEPTH: a copy, laid out for vector instructions

    @classmethod
    def of(cls, listing: Structs) -> "Records":
        # Zeros cost no memory until they are written.
        table, added = np.zeros(FILE_COUNT * DEPTH, RECORD), np.zeros(FILE_COUNT, np.int64)
        (records := cls(table, added, np.zeros((FILE_COUNT, STATE, DEPTH), "f4"))).add(listing)
        return records

    def in_use(self) -> Ints:
        return np.flatnonzero(np.arange(DEPTH) < self.added[:, None])

    def add(self, listing: Structs) -> None:
        """Files them as `add_record` would, oldest first."""
        states = listing["state"]
        (x, y), (vx, vy) = np.floor(states[:, PLACE].T / CELL), states[:, VELOCITY].T
        directions = np.where(np.hypot(vx, vy) < STILL_SPEED, STILL_FILE, (vx < 0) + 2 * (vy < 0))
        files = ((x % CELLS * CELLS + y % CELLS) * DIRECTIONS + directions).astype(int)
        order, counts = np.lexsort([listing["time"], files]), np.bincount(files, None, FILE_COUNT)
        files = files[order]
        turns = np.arange(len(files)) - (counts.cumsum() - counts)[files]
        kept = turns >= counts[files] - DEPTH
        files, places = files[kept], (self.added[files] + turns)[kept] % DEPTH
        self.added[:] += counts
        self.table.put(files * DEPTH + places, listing.take(order[kept]))
        self.states[files, :, places] = states[order[kept]]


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
    column, row = math.floor(x / CELL) % CELLS, math.floor(y / CELL) % CELLS
    return (column * CELLS + row) * DIRECTIONS + direction


@helper
def add_record(records: Records, state: Floats, walker: int, time: float, stamp: float) -> int:
    direction = (1 if state[VX] < 0 else 0) + (2 if state[VY] < 0 else 0)
    direction = STILL_FILE if math.hypot(state[VX], state[VY]) < STILL_SPEED else direction
    file = file_at(np.float64(state[X]), np.float64(state[Y]), direction)
    place = records.added[file] % DEPTH
    records.added[file] += 1
    record = records.table[file * DEPTH + place]
    for part in range(STATE):
        records.states[file, part, place] = record["state"][part] = state[part]
    record["walker"], record["time"], record["stamp"] = walker, time, stamp
    record["known"] = record["entered"] = record["ended"] = 0
    return file * DEPTH + place


@helper
def _worth_opening(direction: int, vx: float, vy: float) -> bool:
    speed = math.sqrt(vx * vx + vy * vy)
    if direction == STILL_FILE:
        return speed < NEARLY_STILL_SPEED
    toward = (-vx if direction % 2 else vx) + (-vy if direction // 2 else vy)
    return speed < STILL_SPEED or toward > 0


@helper
def _gap(position: float, cells: int) -> float:
    """The distance along one axis from a position to the cell that many further on."""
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
                record = records.table[np.uint64(file * DEPTH + place)]
                if distances[place] < largest and record["known"] >= LEAST_KNOWN:
                    one_pass = record["walker"] * 1009 + int(record["time"] / PASS_TIME)
                    worst = _offer(search, file * DEPTH + place, distances[place], one_pass, worst)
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


@kernel
def read_matches(
    records: Records, states: Floats, walkers: Ints, found: Ints, now: float, out: Structs
) -> None:
    for n, state in enumerate(states):
        for m in range(MATCHES):
            if found[n, m] < 0:
                continue
            record, match = records.table[found[n, m]], out[n, m]
            other, future, ending = record["state"], record["future"], record["ending"]
            for k in range(0, STATE, 2):
                match["state"][k // 2] = complex(other[k] - state[k], other[k + 1] - state[k + 1])
            for knot in range(len(KNOTS)):
                match["future"][knot] = complex(future[knot, 0], future[knot, 1])
            match["same_person"], match["ended"] = record["walker"] == walkers[n], record["ended"]
            match["age"], match["known"] = now - record["time"], record["known"]
            match["ending"] = complex(ending[0] - state[X], ending[1] - state[Y])


def passers(records: Records, point: Floats, near: float, far: float) -> Ints:
    """The walker of each record that came within `near` of a point and went on to `far`."""
    (x, y), sides = point.tolist(), (-near, near)
    cells = {file_at(x + dx, y + dy, 0) for dx in sides for dy in sides}
    files = np.add.outer([*cells], range(STILL_FILE)).ravel()
    apart = np.square(records.states[files, PLACE] - point[:, None]).sum(axis=1)
    which, places = np.nonzero((apart <= near**2) & (np.arange(DEPTH) < records.added[files, None]))
    some = records.table.take(files[which] * DEPTH + places)
    walking_on = (some["state"][:, VELOCITY] * some["state"][:, MEAN]).sum(axis=1) > WALKING_ON
    last = some["future"][np.arange(len(some)), some["known"] - 1] * (some["known"][:, None] > 0)
    gone = norm(np.where(some["ended"][:, None], some["ending"] - point, last))
    return np.asarray(some["walker"][walking_on & (gone > far)])
