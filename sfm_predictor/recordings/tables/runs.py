"""Tells a table's runs apart, where its clock restarts and no column names them.

A step back in time proves nothing: the table may be sorted by id, or a row may have come late.
A run begins where the rows then go through a time that the table has been through already.
"""

from collections import Counter

import numpy as np
from scipy.spatial import cKDTree

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.recordings.tables.rows import Rows
from sfm_predictor.tracking.tracker import REWIND_TIME

# The code of a row that has no id.
BARE = -1
# Fewer moments than this, one after another, are stray rows.
LEAST_MOMENTS = 4
# Seconds. Stamps that are closer may be one frame's.
JITTER = 0.02
# Seconds. A later time is a date, and that clock does not start again for a run.
SINCE_1970 = 1e8
# Metres. No two people's middles are this close, even in a crowd.
TOUCHING = 0.2


def find_runs(rows: Rows, kept: Ints, stamps: Ints, people: Ints) -> Ints:
    """The run of each of the `kept` rows, whose `stamps` and codes of `people` are given."""
    if "run" in rows.cells:  # an empty cell, as below a merged one, stands for the one above
        codes, is_filled = rows.codes["run"], np.array([*map(bool, rows.cells["run"])], bool)
        codes = codes[np.maximum.accumulate(np.arange(len(codes)) * is_filled[codes])]
        return np.unique(codes[kept], return_inverse=True)[1]
    times, places, runs = stamps / 1e9, rows.positions[kept], np.zeros(len(kept), int)
    if np.sign(np.diff(times)).sum() < 0:  # the newest comes first
        return find_runs(rows, kept[::-1], stamps[::-1], people[::-1])[::-1]
    starts = np.r_[0, np.flatnonzero(np.diff(times) < -REWIND_TIME) + 1]
    are_shuffled = len(kept) < LEAST_MOMENTS * len(starts)
    if len(starts) == 1 or are_shuffled or _are_sorted_by_place(places, len(starts)):
        return runs
    stretches, lines = np.split(np.arange(len(kept)), starts[1:]), rows.line_numbers[kept]
    # In a table that is sorted by time, the ids of those who walk together take turns.
    ids = sum(len(np.unique(people[stretch])) for stretch in stretches)
    by_id = np.count_nonzero(np.diff(people)) < 1.5 * ids and (people == BARE).mean() < 0.5
    # Someone who is new to the run is compared with all of their class, whose key is negative.
    classes = BARE - 1 - (rows.codes["class"][kept] if "class" in rows.cells else runs)
    moments, is_steady = _moments(times, own := np.where(people == BARE, classes, people))
    is_new, is_early = is_first(stamps, people, *places.T), times < times.min() + REWIND_TIME
    run, end, last_run_of, seen = 0, -np.inf, np.full(people.max() + 2, -1), set[tuple[int, int]]()
    for stretch, first in zip(stretches, starts, strict=True):
        past = stretch[(times[stretch] < end - REWIND_TIME) & is_steady[stretch]]
        past = past[is_new[past] | is_early[first]]  # parts of one run may overlap in equal rows
        keys = np.where(last_run_of[people[past]] == run, own[past], classes[past])
        counts = Counter(key for key, _ in seen & _pairs(keys, moments[past]))
        again = [key for key in counts if counts[key] >= LEAST_MOMENTS and (key >= 0 or not by_id)]
        if again and by_id and people[first] == people[first - 1] and np.ptp(people):
            raise _ambiguous(lines[first], "one id's runs follow each other", "run and time")
        if again and max(again) < 0 and not (is_early[first] and times[first] < SINCE_1970):
            cause = "the time goes back, for a new run or for more people of this one"
            raise _ambiguous(lines[first], cause)
        if again:
            run, end, seen = run + 1, -np.inf, set()
        runs[stretch] = last_run_of[people[stretch]] = run
        seen |= _pairs(own[stretch], moments[stretch]) | _pairs(classes[stretch], moments[stretch])
        end = max(end, times[stretch].max())
    # Runs with new ids may look like a table that is sorted by id, whose ids all start together.
    is_doubtful = by_id and is_early[starts].mean() > 0.5 and run + 1 < len(starts)
    if is_doubtful and (cause := _why_not_together(times, people, np.c_[places, runs, moments])):
        raise _ambiguous(lines[starts[1]], f"the time starts again for a new id, and {cause}")
    return runs


def is_first(*keys: Floats) -> Bools:
    """Whether each row is the first that has its keys."""
    order, found = np.lexsort(keys), np.ones(len(keys[0]), bool)
    found[order[1:]] = np.any([np.diff(key[order]) != 0 for key in keys], axis=0)
    return found


def _moments(times: Floats, keys: Ints) -> tuple[Ints, Bools]:
    """Each row's time in periods of the sampling, and whether it is soon after its key's last."""
    order, steps = np.argsort(keys, kind="stable"), np.zeros(len(keys))
    ticks = (times - times.min()) // JITTER
    steps[order[1:]] = np.diff(ticks[order]) * (np.diff(keys[order]) == 0)
    period = np.percentile(steps[steps > 0], 75) if (steps > 0).any() else 1
    return ticks // period, (steps > 0) & (steps <= max(2 * period, REWIND_TIME / JITTER))


def _pairs(keys: Ints, moments: Ints) -> set[tuple[int, int]]:
    return set(zip(keys.tolist(), moments.tolist(), strict=True))


def _are_sorted_by_place(positions: Floats, stretches: int) -> bool:
    """Runs may each keep to a lane, so x or y has to change within them too."""
    moves = np.sign(np.diff(positions, axis=0))
    changes = np.abs(moves).sum(axis=0)
    return bool(((np.abs(moves.sum(axis=0)) == changes) & (changes > stretches)).any())


def _why_not_together(times: Floats, people: Ints, points: Floats) -> str:
    """People who were together share stamps, but no `points` of x, y, run and moment."""
    rows = np.flatnonzero(is_first(people, *points.T[2:]))
    met = rows[cKDTree(points[rows]).query(points[rows], k=2)[0][:, 1] < TOUCHING]
    # Those who start together count if they meet at all, and the others if they stay so.
    crossing = np.intersect1d(people[met], people[times < times.min() + REWIND_TIME])
    if 2 * len(crossing) > len(np.unique(people)) or 4 * len(met) > len(rows):
        return "most ids would walk through each other"
    shared = (np.unique(times, return_counts=True)[1] > 1).sum()
    in_company = (np.bincount(points[rows, 3].astype(int)) > 1).sum()
    return "the ids share few stamps" if 2 * shared < in_company else ""


def _ambiguous(line: int, cause: str, order: str = "time, if it is all one run") -> InputError:
    return InputError(
        f"line {line}: {cause}: number the runs in a column named run, or sort the rows by {order}"
    )
