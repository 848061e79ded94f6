"""Writes what people do into the site memory, once it has happened, and recalls it."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints, Structs
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.parallel import in_parts, joined, taken
from sfm_predictor.base.vectors import as_points, scaled
from sfm_predictor.scene.memory import (
    KNOTS,
    MATCHES,
    ORIGIN_TIME,
    STATE,
    STILL_SPEED,
    UNSEARCHED,
    VX,
    VY,
    Records,
    X,
    Y,
    add_record,
    find_matches,
    read_matches,
    unlikeness,
)
from sfm_predictor.scene.site import ENTRANCE_WEIGHT, PLACE_RADIUS, Site
from sfm_predictor.tracking.history import TIME, length_of, position_at
from sfm_predictor.tracking.motion import read_people
from sfm_predictor.tracking.person import STRIDES
from sfm_predictor.tracking.tracks import Tracks, rows_in

# Seconds between the records of a walker, and of someone still. A track needs LEAST_AGE for one.
PERIOD, STILL_PERIOD, LEAST_AGE = 0.37, 0.75, 0.3
# A person's last records stay open, to be told what came next.
OPEN = 96
# People who stand take a step now and then, of these metres and deviations of their noise.
LEAST_STEP, STEP_DEVIATIONS = 0.3, 6.0
# A walk is at least this long. Less is shuffling about, or clutter.
LEAST_WALK = 2.0
# Someone who vanishes further than this from a moving sensor may just be out of its range.
SURE_RANGE = 2.0
# The matches that were found for a state serve for any that is less unlike it than this.
SEARCHED_WITHIN = 0.3


class _Walks(NamedTuple):
    """A row for each track."""

    serials: Ints
    walkers: Ints
    anchors: Floats  # the position, averaged over ORIGIN_TIME
    set_off: Floats  # where this walk began
    entered: Bools  # whether they were seen to arrive, by a sensor at rest
    last_positions: Floats
    last_seen: Floats
    made: Ints
    filed: Ints  # how many of those are in the memory. They wait until the track has moved
    unended: Ints  # the first record of this walk
    records: Ints  # N, OPEN, a ring
    states: Floats  # N, OPEN, STATE
    stamps: Floats  # N, OPEN: when each was made, on the tracker's clock
    times: Floats  # the same, on the memory's
    searched: Floats  # N, STATE: the last state
    found: Ints  # N, MATCHES: its matches


class Learner:
    def __init__(self, site: Site) -> None:
        self.site = site
        self._stamp = -math.inf
        self._walks = self._new_walks(np.zeros(0, int), np.zeros((0, 2)))

    def is_due(self, stamp: float) -> bool:
        return not 0 <= stamp - self._stamp < PERIOD

    def learn(
        self,
        tracks: Tracks,
        ranges: Floats,
        stamp: float,
        given: Floats,
        moving_sensor: Floats | None,
        threads: int,
    ) -> None:
        """`ranges` are how far each track has been from its start, and `given` the scene's
        destinations. `moving_sensor` is where a moving one is.
        """
        site, elapsed = self.site, stamp - self._stamp
        self._stamp = stamp
        site.clock += min(max(elapsed, 0), 1.0) if elapsed < math.inf else 0
        if not len(tracks.serials) + len(self._walks.serials):
            return
        people = read_people(tracks)
        if site.origin is None:
            site.origin = as_points(people["position"])[0].round()
        positions = as_points(people["position"]) - site.origin

        walks = self._walks
        if not np.array_equal(walks.serials, tracks.serials):
            gone = rows_in(tracks.serials, walks.serials) < 0
            seen_to_leave = gone & (elapsed > 0)
            if moving_sensor is not None:
                seen_to_leave &= (
                    norm(walks.last_positions + site.origin - moving_sensor) < SURE_RANGE
                )
            self._end(seen_to_leave)
            new = rows_in(walks.serials, tracks.serials) < 0
            entered = moving_sensor is None and 0 < elapsed < math.inf
            added = self._new_walks(tracks.serials[new], positions[new], entered)
            walks = joined([taken(walks, (~gone).nonzero()[0]), added])
            walks = self._walks = taken(walks, walks.serials.argsort())

        was_near = _near_any(walks.last_positions, given - site.origin)
        states, _, _ = self._look_up(tracks.serials, people, site.origin)
        moved = ranges > np.maximum(LEAST_STEP, STEP_DEVIATIONS * tracks.states["noise"])
        _record(site.records, walks, tracks.histories, moved, states, site.origin, site.clock)
        states, _, _ = self._look_up(tracks.serials, people, site.origin)  # the anchors have moved
        walks.searched[:], walks.found[:, 0] = states, UNSEARCHED
        in_parts(
            threads,
            len(people),
            lambda some: find_matches(site.records, walks.searched[some], walks.found[some]),
        )
        stopped = np.abs(people["strides"][:, :3].mean(axis=1)) < STILL_SPEED
        self._end(stopped | (_near_any(positions, given - site.origin) & ~was_near))
        site.review_places()

    def recall(self, serials: Ints, people: Structs, out: Structs) -> None:
        """Fills N, MATCHES."""
        site = self.site
        if site.origin is not None:
            states, walkers, found = self._look_up(serials, people, site.origin)
            find_matches(site.records, states, found)
            read_matches(site.records, states, walkers, found, site.clock, out)

    def _look_up(self, serials: Ints, people: Structs, origin: Floats) -> tuple[Floats, Ints, Ints]:
        """Each person's state, their number in the memory, and any matches that still serve."""
        count, rows = len(people), rows_in(self._walks.serials, serials)
        out = (
            np.empty((count, STATE), np.float32),
            np.empty(count, int),
            np.empty((count, MATCHES), int),
        )
        _look_up(self._walks, rows, people, origin, *out)
        return out

    def _end(self, ending: Bools) -> None:
        walks, records = self._walks, self.site.records
        for row in np.flatnonzero(
            ending & (norm(walks.last_positions - walks.set_off) > LEAST_WALK)
        ):
            ring = (
                np.arange(max(walks.unended[row], walks.made[row] - OPEN), walks.made[row]) % OPEN
            )
            own = walks.records[row, ring]
            own = own[records.walkers[own] == walks.walkers[row]]
            records.ended[own], records.endings[own] = 1, walks.last_positions[row]
            if walks.unended[row] == 0 and walks.entered[row]:  # a way in is a way out
                self.site.note_ending(walks.set_off[row].copy(), ENTRANCE_WEIGHT)
                first = walks.records[row, 0]
                records.entered[first] |= first in own and walks.made[row] <= OPEN
            walks.unended[row], walks.set_off[row] = walks.made[row], walks.last_positions[row]
            self.site.note_ending(walks.last_positions[row])

    def _new_walks(self, serials: Ints, positions: Floats, entered: bool = False) -> _Walks:
        count = len(serials)
        self.site.walkers += count
        return _Walks(
            serials,
            self.site.walkers - count + np.arange(count),
            positions.copy(),
            positions.copy(),
            np.full(count, entered),
            positions.copy(),
            np.full(count, -np.inf),
            np.zeros(count, int),
            np.zeros(count, int),
            np.zeros(count, int),
            np.zeros((count, OPEN), int),
            np.zeros((count, OPEN, STATE), np.float32),
            np.zeros((count, OPEN)),
            np.zeros((count, OPEN)),
            np.full((count, STATE), np.inf, np.float32),
            np.zeros((count, MATCHES), int),
        )


def _near_any(points: Floats, places: Floats) -> Bools:
    return np.asarray((norm(points[:, None] - places) < PLACE_RADIUS).any(axis=1))


@kernel
def _look_up(
    walks: _Walks,
    rows: Ints,
    people: Structs,
    origin: Floats,
    states: Floats,
    walkers: Ints,
    found: Ints,
) -> None:
    for n in range(len(people)):
        person, row, earlier = people[n], rows[n], 0j
        position = person["position"] - complex(origin[0], origin[1])
        anchor = complex(walks.anchors[row, 0], walks.anchors[row, 1]) if row >= 0 else position
        for k in range(2, STRIDES):
            earlier += scaled(person["strides"][k], 1 / (STRIDES - 2))
        parts = position, person["velocity"], earlier, scaled(position - anchor, 1 / ORIGIN_TIME)
        for k in range(len(parts)):
            states[n, 2 * k], states[n, 2 * k + 1] = parts[k].real, parts[k].imag
        walkers[n], found[n, 0] = walks.walkers[row] if row >= 0 else -1, UNSEARCHED
        if row >= 0 and unlikeness(states[n], walks.searched[row]) < SEARCHED_WITHIN:
            for m in range(MATCHES):
                found[n, m] = walks.found[row, m]


@helper
def _fill_futures(records: Records, walks: _Walks, n: int, history: Floats, origin: Floats) -> None:
    """Tell a walk's open records what has since come to pass."""
    now, count = history[0, TIME], length_of(history)
    for made in range(walks.made[n] - 1, max(walks.made[n] - OPEN, 0) - 1, -1):
        record, then = walks.records[n, made % OPEN], walks.stamps[n, made % OPEN]
        if (
            records.walkers[record] != walks.walkers[n]
            or records.times[record] != walks.times[n, made % OPEN]
        ):
            continue  # dropped from a full file
        if records.known[record] == len(KNOTS):
            break
        for knot in range(records.known[record], len(KNOTS)):
            if then + KNOTS[knot] > now + 1e-3:
                break
            # Someone who has stood for longer than their history stood where it begins.
            at = position_at(history, count, max(then + KNOTS[knot], history[count - 1, TIME]))
            file, place = divmod(record, records.states.shape[2])
            records.futures[record, knot, 0] = at.real - origin[0] - records.states[file, X, place]
            records.futures[record, knot, 1] = at.imag - origin[1] - records.states[file, Y, place]
            records.known[record] = knot + 1


@kernel
def _record(
    records: Records,
    walks: _Walks,
    histories: Floats,
    moved: Bools,
    states: Floats,
    origin: Floats,
    clock: float,
) -> None:
    """Bring each walk up to date, and add a record of the present."""
    for n in range(len(states)):
        history, state = histories[n], states[n]
        now = history[0, TIME]
        if now <= walks.last_seen[n]:  # hidden since the last time
            continue
        pull = 1 - math.exp(-min(now - walks.last_seen[n], 60.0) / ORIGIN_TIME)
        for axis in range(2):
            walks.anchors[n, axis] += pull * (state[X + axis] - walks.anchors[n, axis])
            walks.last_positions[n, axis] = state[X + axis]
        walks.last_seen[n] = now

        made, age = walks.made[n], now - history[length_of(history) - 1, TIME]
        recent = made > 0 and now - walks.stamps[n, (made - 1) % OPEN] < STILL_PERIOD
        if age > LEAST_AGE and not (recent and math.hypot(state[VX], state[VY]) < STILL_SPEED):
            for part in range(STATE):
                walks.states[n, made % OPEN, part] = state[part]
            walks.stamps[n, made % OPEN], walks.times[n, made % OPEN] = now, clock
            walks.made[n] += 1
        if moved[n] or walks.filed[n]:
            for waiting in range(max(walks.filed[n], walks.made[n] - OPEN), walks.made[n]):
                at = n, waiting % OPEN
                walks.records[at] = add_record(
                    records, walks.states[at], walks.walkers[n], walks.times[at], walks.stamps[at]
                )
            walks.filed[n] = walks.made[n]
            _fill_futures(records, walks, n, history, origin)
