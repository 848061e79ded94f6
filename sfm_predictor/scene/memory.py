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
_LIKENESS = np.array([1, 1, 1 / 0.35, 1 / 0.35, 1 / 0.6, 1 / 0.6, 1 / 0.8, 1 / 0.8], np.float32)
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
STILL_SPEED = 0.3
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
    direction = (1 if state[2] < 0 else 0) + (2 if state[3] < 0 else 0)
    file = file_at(
        state[0], state[1], STILL if math.hypot(state[2], state[3]) < STILL_SPEED else direction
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
        return speed < 2.5 * STILL_SPEED
    toward = (-vx if direction % 2 else vx) + (-vy if direction // 2 else vy)
    return speed < STILL_SPEED or toward > 0


@inlined
def _gap(position: float, cells: int) -> float:
    """Along one axis, from a position to the cell that many further on."""
    within = position - CELL * math.floor(position / CELL)
    return max(cells * CELL - within, within - (cells + 1) * CELL, 0.0)


@lean
def _nearest(records: Records, state: Floats, found: Ints, scratch: Floats) -> None:
    """The most alike record of each of the most alike passes, from the nearest cells outward."""
    unlikeness, passes, distances = scratch[0], scratch[1], scratch[2]
    for m in range(PRECEDENTS):
        found[m], unlikeness[m], passes[m] = -1, UNLIKE, -1.0
    worst, largest = 0, unlikeness[0]
    for visit in range(len(_VISITS)):
        column, row = _VISITS[visit, 0], _VISITS[visit, 1]
        if max(abs(column), abs(row)) == 2 and found[worst] >= 0:
            break  # the outer ring is for a thin memory
        away = _gap(state[0], column) ** 2 + _gap(state[1], row) ** 2
        if away >= largest:
            continue
        first_file = file_at(state[0] + column * CELL, state[1] + row * CELL, 0)
        for direction in range(DIRECTIONS):
            file = first_file + direction
            count = min(records.added[file], DEPTH)
            if count == 0 or not _worth_opening(direction, state[2], state[3]):
                continue
            for block in range(0, count, BLOCK):  # filled or not: a fixed length vectorises best
                for k in range(BLOCK):
                    at, total = np.uint64(block + k), np.float32(0)
                    for part in range(STATE):
                        difference = (records.states[file, part, at] - state[part]) * _LIKENESS[
                            part
                        ]
                        total += difference * difference
                    distances[at] = total
            for place in range(count):
                record = file * DEPTH + place
                if distances[place] >= largest or records.known[record] < 2:
                    continue
                one_pass = (
                    records.walkers[record] * 1009 + int(records.times[record] / PASS_TIME)
                ) & 0xFFFFFF
                rival, key = 0, np.float32(one_pass)
                for m in range(PRECEDENTS):  # a sum vectorises, and at most one matches
                    rival += (m + 1) * int(passes[m] == key)
                rival = rival - 1 if rival else worst
                if distances[place] < unlikeness[rival]:
                    found[rival], unlikeness[rival], passes[rival] = (
                        record,
                        distances[place],
                        one_pass,
                    )
                    if rival != worst:
                        continue
                    if worst + 1 < PRECEDENTS and found[worst + 1] < 0:  # still filling up
                        worst += 1
                        continue
                    largest = unlikeness[worst]
                    for m in range(PRECEDENTS):
                        worst = m if unlikeness[m] > largest else worst
                        largest = unlikeness[m] if unlikeness[m] > largest else largest


def recall(records: Records, states: Floats, walkers: Ints, now: float, out: Precedents) -> None:
    found, scratch = np.zeros(PRECEDENTS, np.int64), np.zeros((3, DEPTH), np.float32)
    _recall(records, states, walkers, now, found, scratch, out)


@lean
def _recall(
    records: Records,
    states: Floats,
    walkers: Ints,
    now: float,
    found: Ints,
    scratch: Floats,
    out: Precedents,
) -> None:
    for n in range(len(states)):
        _nearest(records, states[n], found, scratch)
        for m in range(PRECEDENTS):
            record = found[m]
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
            walking_on = state[2] * state[6] + state[3] * state[7] > 0.15
            if math.hypot(state[0] - x, state[1] - y) > near or not walking_on:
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
