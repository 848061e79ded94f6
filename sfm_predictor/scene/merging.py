"""Joins site memories. A walk that both hold counts once: it is at one place at one stamp."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.lib.recfunctions import repack_fields
from scipy.spatial import cKDTree

from sfm_predictor.base.arrays import Bools, Floats, Ints, Structs
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import Pose2D, norm
from sfm_predictor.scene.building import LINEAGES, MAX_FLOORS, Building
from sfm_predictor.scene.memory import MEAN, ORIGIN_TIME, PLACE, STILL_SPEED, VELOCITY, Records
from sfm_predictor.scene.site import ENTRANCE_WEIGHT, PLACE_RADIUS, Site

# Two records are of one moment within these seconds, over half the time between a walker's,
# and of one person within these metres, which allows for two robots' errors of localisation.
TWIN_TIME, TWIN_DISTANCE = 0.25, 0.5
# A difference in velocity counts as the distance that it makes in this many seconds.
VELOCITY_WEIGHT = 0.2
NEAREST_TRIED = 6
# A recording is being played again if this many records of walkers, and most of those of the last
# seconds, repeat a memory's to within these metres.
LEAST_REPEATS, LAST_SECONDS, SAME_READING = 5, 5.0, 0.1


def merged(buildings: Iterable[Building]) -> Building:
    """The result is the same in any order. The buildings are used up."""
    return merged_in_turn(sorted(buildings, key=precedence))


def merged_in_turn(buildings: Iterable[Building], into: Building | None = None) -> Building:
    """Takes the buildings one at a time. `into`, or else the first, keeps its floors' labels."""
    others = iter(buildings)
    whole = into or next(others)
    for other in others:
        for own, site in pair_floors(whole, other.sites):
            join(whole.floor_for(site, own), site, whole_history=True)
        whole.number_floors()
        if into is None:
            whole.lineage = (whole.lineage + other.lineage) % LINEAGES
        if len(whole.sites) > MAX_FLOORS:
            raise InputError(f"they hold over {MAX_FLOORS} floors between them: forget some")
    # A robot starts on the first floor, so that should not be one that was left empty.
    whole.choose(next((site for site in whole.sites if site.origin is not None), whole.site))
    return whole


def pair_floors(building: Building, sites: Iterable[Site]) -> list[tuple[Site | None, Site]]:
    """Each site after the building's own for that floor, to whose map it has been moved.

    This is slow but changes nothing in the building, so any thread may do it.
    """
    pairs: list[tuple[Site | None, Site]] = []
    for site in sites:
        alike = building.floors_called(site.frame, site.name)
        own = next((one for one in alike if one.plan is None or len(alike) == 1), None)
        if site.plan is not None:
            own, _, moved = building.recognise(site.frame, site.plan, site.name)
            if moved != Pose2D():
                site.move(moved.inverse())
                site.plan = None
        # A floor with no plan would fit them all.
        taken = any(own is one for one, _ in pairs)
        pairs.append((own if own in alike and not taken else None, site))
    return pairs


def join(own: Site, site: Site, whole_history: bool = False) -> Structs:
    """Adds a site to `own`, and gives the records that were new to it.

    Without `whole_history`, `site` holds only its latest records, and no destinations.
    """
    own.take_plan(site.plan)
    own.scene = own.scene or site.scene
    outcomes = own.outcomes + site.outcomes
    own.log_scale[:] += (site.log_scale - own.log_scale) * site.outcomes / outcomes.clip(1e-9)
    own.outcomes[:] = np.maximum(own.outcomes, site.outcomes)
    new = site.listing().copy()
    if site.origin is None:
        return new
    own.origin = site.origin.copy() if own.origin is None else own.origin
    shift = site.origin - own.origin
    new["state"][:, PLACE] += shift
    new["ending"] += shift
    own.clock = max(own.clock, site.clock)
    new["time"] += own.clock - site.clock  # each keeps its age

    table, rows = own.records.table, _rows_during(own.records, new["stamp"])
    twins, repeated, same = _match(table[rows], new)
    endings = [*_endings_lacking(own.records, new, same)]
    again, rows = new[twins >= 0], rows[twins[twins >= 0]]
    # The other may have watched the same moment for longer.
    for flag, values in (("known", "future"), ("ended", "ending"), ("entered", "entered")):
        better = again[flag] > table[flag][rows]
        for name in (flag, values):
            table[name][rows[better]] = again[name][better]
    walkers, which = np.unique(new["walker"], return_inverse=True)
    numbers = [same.get(one, [own.walkers + k])[0] for k, one in enumerate(walkers.tolist())]
    new["walker"], own.walkers = np.array(numbers, int)[which], own.walkers + len(walkers)
    lacking = new.compress(~repeated)
    if whole_history:  # so that a full file keeps the youngest of both
        own.held = Records.of(np.concatenate([own.listing(), lacking]))
    else:
        own.records.add(lacking)
    for _, point, weight in sorted(endings, key=lambda one: one[0]):
        own.note_ending(point, weight)
    if whole_history:
        own.take_places(site.places, shift)
    return lacking


def is_replay(live: Site, saved: Site) -> bool:
    """Whether `saved` holds the very walks that `live` has just seen, at the same stamps."""
    if live.origin is None or saved.origin is None:
        return False
    new = live.listing()
    walking = norm(new["state"][:, VELOCITY]) > STILL_SPEED
    new = new[walking & (new["time"] > live.clock - LAST_SECONDS)]
    new["state"][:, PLACE] += live.origin - saved.origin
    old = saved.records.table[_rows_during(saved.records, new["stamp"])]
    repeats = np.count_nonzero(_nearest(old, new, SAME_READING) >= 0)
    return bool(repeats >= max(LEAST_REPEATS, len(new) / 2))


def _rows_during(records: Records, stamps: Floats) -> Ints:
    first, last = stamps.min(initial=np.inf) - TWIN_TIME, stamps.max(initial=-np.inf) + TWIN_TIME
    stamps = records.table["stamp"][rows := records.in_use()]
    return rows[(first <= stamps) & (stamps <= last)]


def _match(old: Structs, new: Structs) -> tuple[Ints, Bools, dict[int, list[int]]]:
    """For each new record, the old one that it repeats or -1, and whether its moment is known at
    all. For each new walker, the old ones who are the same person.
    """
    twins, repeated = _nearest(old, new), np.zeros(len(new), bool)
    same: dict[int, list[int]] = defaultdict(list)
    old_walks, accepted = _walks(old), np.full(len(twins), -1)
    for walker, rows in _walks(new).items():
        found = rows[twins[rows] >= 0]
        for other in np.unique(old["walker"][twins[found]]).tolist():
            votes = found[old["walker"][twins[found]] == other]
            windows = new["stamp"][rows] + [[-TWIN_TIME], [TWIN_TIME]]
            before, after = old["stamp"][old_walks[other]].searchsorted(windows)
            at_once = rows[before < after]
            if 2 * len(votes) >= len(at_once):  # two who only cross are near for a moment
                same[walker].append(other)
                accepted[votes], repeated[at_once] = twins[votes], True
    return accepted, repeated, dict(same)


def _nearest(old: Structs, new: Structs, within: float = TWIN_DISTANCE) -> Ints:
    """The old record of each new one's moment and place, unless another walker is nearer to it."""
    if not len(old):
        return np.full(len(new), -1)

    def points(one: Structs) -> Floats:
        return np.column_stack([one["state"][:, PLACE], one["stamp"] * TWIN_DISTANCE / TWIN_TIME])

    _, rows = cKDTree(points(old)).query(points(new), np.arange(1, NEAREST_TRIED + 1))
    rows = rows.clip(max=len(old) - 1)
    near = old["state"][rows]
    later, apart = new["stamp"][:, None] - old["stamp"][rows], new["state"][:, None] - near
    distances = norm(apart[..., PLACE] - later[..., None] * near[..., VELOCITY])
    distances += VELOCITY_WEIGHT * (norm(apart[..., VELOCITY]) + np.abs(later))
    distances[np.abs(later) > TWIN_TIME] = np.inf
    twins, least = rows[np.arange(len(rows)), distances.argmin(axis=1)], distances.min(axis=1)
    order, claimant = np.argsort(least, kind="stable"), np.zeros(len(old), int)
    claimed, first = np.unique(twins[order], return_index=True)
    claimant[claimed] = new["walker"][order[first]]
    return np.where((least < within) & (claimant[twins] == new["walker"]), twins, -1)


def _walks(listing: Structs) -> dict[int, Ints]:
    """Each walker's rows, in order of stamp."""
    order = np.lexsort([listing["stamp"], listing["walker"]])
    walkers, starts = np.unique(listing["walker"][order], return_index=True)
    return dict(zip(walkers.tolist(), np.split(order, starts[1:]), strict=False))


def _endings_lacking(
    records: Records, new: Structs, same: dict[int, list[int]]
) -> Iterator[tuple[float, Floats, float]]:
    """The time, place and weight of each arrival or entrance that has yet to be counted."""
    rows, twins = records.in_use(), [one for some in same.values() for one in some]
    old = records.table[rows[np.isin(records.table["walker"][rows], twins)]]
    old_walks = _walks(old)
    for walker, walk in _walks(new).items():
        counted = [end for one in same.get(walker, ()) for end in _endings(old, old_walks[one])]
        for time, point, weight in _endings(new, walk):
            if all(kind != weight or norm(at - point) >= PLACE_RADIUS for _, at, kind in counted):
                yield time, point, weight


def _endings(listing: Structs, walk: Ints) -> Iterator[tuple[float, Floats, float]]:
    for row in walk[listing["entered"][walk] > 0][:1]:
        state = listing["state"][row].astype(float)
        began = state[PLACE] - ORIGIN_TIME * state[MEAN]
        yield listing["time"][row], began, ENTRANCE_WEIGHT
    ended = walk[listing["ended"][walk] > 0]
    last_before = np.diff(listing["ending"][ended], axis=0, append=np.inf).any(axis=1)
    for row in ended[last_before]:
        yield listing["time"][row], listing["ending"][row].astype(float), 1.0


def precedence(building: Building) -> tuple[float, bytes]:
    """A key that puts the building that has watched for longest first, and breaks every tie."""
    digest = hashlib.sha256()
    for site in building.sites:
        digest.update(repr((site.frame, site.name, site.scene, site.origin, site.number)).encode())
        for values in (repack_fields(site.listing()), site.places, site.log_scale):
            digest.update(values.tobytes())
    return -sum(site.clock for site in building.sites), digest.digest()
