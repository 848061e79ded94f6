"""Writes what people do into the site memory, once it has happened, and recalls it."""

import math

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints, Struct, Structs, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.parallel import in_parts
from sfm_predictor.base.vectors import as_points, as_vectors, scaled
from sfm_predictor.scene import memory
from sfm_predictor.scene.memory import KNOTS, MATCHES, ORIGIN_TIME, STATE, STILL_SPEED, Records
from sfm_predictor.scene.site import ENTRANCE_WEIGHT, PLACE_RADIUS, Site
from sfm_predictor.tracking.history import TIME, length_of, position_at
from sfm_predictor.tracking.motion import read_people
from sfm_predictor.tracking.person import STRIDES
from sfm_predictor.tracking.tracks import Tracks, rows_in

# Seconds between the records of a walker. Someone still has half as many.
PERIOD = 0.37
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

# What is kept for each track. Positions are from the site's origin.
_WALK = np.dtype(
    [
        ("walker", int),  # their number in the memory
        ("anchor", complex),  # the position, averaged over ORIGIN_TIME
        ("set_off", complex),  # where this walk began
        ("position", complex),
        ("last_seen", float),
        ("entered", int),  # 1 if they were seen to arrive, by a sensor at rest
        ("made", int),  # how many records
        ("filed", int),  # how many of those are in the memory. They wait until the track has moved
        ("unended", int),  # the first record of this walk
        ("records", int, (OPEN,)),  # this and the next three are a ring
        ("states", np.float32, (OPEN, STATE)),
        ("stamps", float, (OPEN,)),  # on the tracker's clock
        ("times", float, (OPEN,)),  # on the memory's
        ("searched", np.float32, (STATE,)),  # the last state
        ("found", int, (MATCHES,)),  # its matches
    ]
)


class Learner:
    def __init__(self, site: Site) -> None:
        self.site, self._stamp = site, -math.inf
        self._serials, self._walks = np.zeros(0, int), np.zeros(0, _WALK)

    def is_due(self, stamp: float) -> bool:
        return not 0 <= stamp - self._stamp < PERIOD

    def learn(
        self,
        tracks: Tracks,
        ranges: Floats,
        stamp: float,
        given: Floats,
        sensor: Floats | None,
        threads: int,
    ) -> None:
        """`ranges` are how far each track has been from its start, and `given` the scene's
        destinations. `sensor` is where that is, if it moves.
        """
        site, elapsed, self._stamp = self.site, stamp - self._stamp, stamp
        site.clock += min(max(elapsed, 0), 1.0) if elapsed < math.inf else 0
        if not len(tracks.serials) + len(self._serials):
            return
        people = read_people(tracks)
        if site.origin is None:
            site.origin = as_points(people["position"])[0].round()
        origin = complex(*site.origin)
        positions, goals = people["position"] - origin, as_vectors(given) - origin
        if not np.array_equal(self._serials, tracks.serials):
            left = (rows_in(tracks.serials, self._serials) < 0) & (elapsed > 0)
            if sensor is not None:
                left &= np.abs(self._walks["position"] + origin - complex(*sensor)) < SURE_RANGE
            self._end(left)
            self._keep_up(tracks.serials, positions, sensor is None and 0 < elapsed < math.inf)
        walks = self._walks
        arrived = _near_any(positions, goals) & ~_near_any(walks["position"], goals)
        states, _, found = self._look_up(tracks.serials, people, origin)
        moved = ranges > np.maximum(LEAST_STEP, STEP_DEVIATIONS * tracks.states["noise"])
        _record(site.records, walks, tracks.histories, moved, states, origin, site.clock)
        found[:, 0] = memory.UNSEARCHED
        records = site.records
        in_parts(threads, len(found), lambda n: memory.find_matches(records, states[n], found[n]))
        walks["searched"], walks["found"] = states, found
        self._end(arrived | (np.abs(people["strides"][:, :3].mean(axis=1)) < STILL_SPEED))
        site.review_places()

    def recall(self, serials: Ints, people: Structs, out: Structs) -> None:
        """Fills in each person's matches."""
        if (site := self.site).origin is not None:
            states, walkers, found = self._look_up(serials, people, complex(*site.origin))
            memory.find_matches(site.records, states, found)
            memory.read_matches(site.records, states, walkers, found, site.clock, out)

    def _look_up(
        self, serials: Ints, people: Structs, origin: complex
    ) -> tuple[Floats, Ints, Ints]:
        """Each person's state, their number in the memory, and any matches that still serve."""
        count, rows = len(people), rows_in(self._serials, serials)
        states, walkers = np.empty((count, STATE), np.float32), np.full(count, -1)
        found = np.full((count, MATCHES), memory.UNSEARCHED)
        _look_up(self._walks, rows, people, origin, states, walkers, found)
        return states, walkers, found

    def _keep_up(self, serials: Ints, positions: Vectors, entered: bool) -> None:
        """Drops the walks of tracks that have ended, and starts one for each new track."""
        rows, site = rows_in(self._serials, serials), self.site
        walks = self._walks.take(rows) if len(self._walks) else np.zeros(len(rows), _WALK)
        for n in np.flatnonzero(rows < 0):
            walks[n], walk, site.walkers = 0, walks[n], site.walkers + 1
            walk["anchor"] = walk["set_off"] = walk["position"] = positions[n]
            walk["walker"], walk["entered"], walk["last_seen"] = site.walkers - 1, entered, -np.inf
        self._serials, self._walks = serials, walks

    def _end(self, ending: Bools) -> None:
        walks, records = self._walks, self.site.records.table
        walked = np.abs(walks["position"] - walks["set_off"]) > LEAST_WALK
        for walk in map(walks.__getitem__, np.flatnonzero(ending & walked)):
            start, end = as_points(np.array([walk["set_off"], walk["position"]]))
            own = walk["records"][np.arange(walk["unended"], walk["made"])[-OPEN:] % OPEN]
            own, first = own[records["walker"][own] == walk["walker"]], walk["records"][0]
            records["ended"][own], records["ending"][own] = 1, end
            if walk["unended"] == 0 and walk["entered"]:  # a way in is a way out
                self.site.note_ending(start, ENTRANCE_WEIGHT)
                records["entered"][first] |= first in own and walk["made"] <= OPEN
            walk["unended"], walk["set_off"] = walk["made"], walk["position"]
            self.site.note_ending(end)


def _near_any(points: Vectors, places: Vectors) -> Bools:
    return np.asarray((np.abs(points[:, None] - places) < PLACE_RADIUS).any(axis=1))


@kernel
def _look_up(
    walks: Structs,
    rows: Ints,
    people: Structs,
    origin: complex,
    states: Floats,
    walkers: Ints,
    found: Ints,
) -> None:
    for n, row in enumerate(rows):
        position, earlier = people[n]["position"] - origin, 0j
        mean = scaled(position - walks[row]["anchor"], 1 / ORIGIN_TIME) if row >= 0 else 0j
        for stride in people[n]["strides"][2:]:
            earlier += scaled(stride, 1 / (STRIDES - 2))
        for k, part in enumerate((position, people[n]["velocity"], earlier, mean)):
            states[n, 2 * k], states[n, 2 * k + 1] = part.real, part.imag
        if row >= 0:
            walkers[n] = walks[row]["walker"]
            if memory.unlikeness(states[n], walks[row]["searched"]) < SEARCHED_WITHIN:
                for m in range(MATCHES):
                    found[n, m] = walks[row]["found"][m]


@helper
def _fill_futures(records: Records, walk: Struct, history: Floats, origin: complex) -> None:
    """Tells a walk's open records what has since come to pass."""
    now, count = history[0, TIME], length_of(history)
    for made in range(walk["made"] - 1, max(walk["made"] - OPEN, 0) - 1, -1):
        record, then = records.table[walk["records"][made % OPEN]], walk["stamps"][made % OPEN]
        state, time = walk["states"][made % OPEN], walk["times"][made % OPEN]
        if record["walker"] != walk["walker"] or record["time"] != time:
            continue  # it was dropped from a full file
        if record["known"] == len(KNOTS):
            break
        for knot in range(record["known"], len(KNOTS)):
            if then + KNOTS[knot] > now + 1e-3:
                break
            # Someone who has stood for longer than their history stood where it begins.
            at = position_at(history, count, max(then + KNOTS[knot], history[count - 1, TIME]))
            at -= origin + complex(state[0], state[1])
            record["future"][knot, 0], record["future"][knot, 1] = at.real, at.imag
            record["known"] = knot + 1


@kernel
def _record(
    records: Records,
    walks: Structs,
    histories: Floats,
    moved: Bools,
    states: Floats,
    origin: complex,
    clock: float,
) -> None:
    """Brings each walk up to date, and adds a record of the present."""
    for n, walk in enumerate(walks):
        history, state, now, made = histories[n], states[n], histories[n, 0, TIME], walk["made"]
        if now <= walk["last_seen"]:  # they have been hidden since the last time
            continue
        pull = 1 - math.exp(-min(now - walk["last_seen"], 60.0) / ORIGIN_TIME)
        walk["position"], walk["last_seen"] = complex(state[0], state[1]), now
        walk["anchor"] += scaled(walk["position"] - walk["anchor"], pull)
        recent = made > 0 and now - walk["stamps"][(made - 1) % OPEN] < 2 * PERIOD
        still = math.hypot(state[memory.VX], state[memory.VY]) < STILL_SPEED
        if now - history[length_of(history) - 1, TIME] > 0.8 * PERIOD and not (recent and still):
            for part in range(STATE):
                walk["states"][made % OPEN, part] = state[part]
            walk["stamps"][made % OPEN], walk["times"][made % OPEN] = now, clock
            walk["made"] += 1
        if moved[n] or walk["filed"]:
            for waiting in range(max(walk["filed"], walk["made"] - OPEN), walk["made"]):
                at, who = waiting % OPEN, walk["walker"]
                state, time, stamp = walk["states"][at], walk["times"][at], walk["stamps"][at]
                walk["records"][at] = memory.add_record(records, state, who, time, stamp)
            walk["filed"] = walk["made"]
            _fill_futures(records, walk, history, origin)
