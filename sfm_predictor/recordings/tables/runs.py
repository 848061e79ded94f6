"""Tells a table's runs apart, where its clock restarts and no column names them.

A step back in time proves nothing: the table may be sorted by id, or a row may have come late.
A run begins where the rows then go through a time that the table has been through already.
"""

import numpy as np
from scipy.spatial import cKDTree

from sfm_predictor.base.arrays import Floats, Ints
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
    steps = np.diff(times)
    if np.sign(steps).sum() < 0:  # the newest comes first
        return find_runs(rows, kept[::-1], stamps[::-1], people[::-1])[::-1]
    starts = np.r_[0, np.flatnonzero(steps < -REWIND_TIME) + 1]
    are_shuffled = len(kept) < LEAST_MOMENTS * len(starts)
    if len(starts) == 1 or are_shuffled or _are_sorted_by_place(places, len(starts)):
        return runs
    stretches, lines = np.split(np.arange(len(kept)), starts[1:]), rows.line_numbers[kept]
    by_id = _are_sorted_by_id(people, stretches)
    from_the_start = times[starts] < times.min() + REWIND_TIME
    own = _Moments(times, people)
    anyones = _Moments(times, rows.codes["class"][kept] if "class" in rows.cells else runs)
    # Parts of one run may overlap, and then their rows are equal.
    is_new = np.isin(np.arange(len(kept)), first_rows(stamps, people, *places.T))
    run, end, last_run_of = 0, -np.inf, np.full(people.max() + 2, -1)
    for stretch, first, restarts in zip(stretches, starts, from_the_start, strict=True):
        past = stretch[(times[stretch] < end - REWIND_TIME) & (restarts | is_new[stretch])]
        strangers = past[(people[past] == BARE) | (last_run_of[people[past]] != run)]
        if own.were_in(run, past[people[past] != BARE]):
            if by_id and people[first] == people[first - 1] and np.ptp(people):
                raise _ambiguous(lines[first], "one id's runs follow each other", "run and time")
            run, end = run + 1, -np.inf
        elif not by_id and anyones.were_in(run, strangers):
            if not restarts or times[first] > SINCE_1970:
                cause = "the time goes back, for a new run or for more people of this one"
                raise _ambiguous(lines[first], cause)
            run, end = run + 1, -np.inf
        runs[stretch] = last_run_of[people[stretch]] = run
        own.last_runs[own.cells[stretch]] = anyones.last_runs[anyones.cells[stretch]] = run
        end = max(end, times[stretch].max())
    # Runs with new ids may look like a table that is sorted by id, whose ids all start together.
    is_doubtful = by_id and from_the_start.mean() > 0.5 and run + 1 < len(starts)
    if is_doubtful and (cause := _why_not_together(times, people, places, runs, own.of_rows)):
        raise _ambiguous(lines[starts[1]], f"the time starts again for a new id, and {cause}")
    return runs


def first_rows(*keys: Floats) -> Ints:
    """The rows, in order, that no earlier one equals in every key."""
    order = np.lexsort(keys)
    differs = np.any([np.diff(key[order]) != 0 for key in keys], axis=0)
    return np.sort(order[np.r_[True, differs][: len(order)]])


class _Moments:
    """The last run in which each key, which is an id or a class, was seen at each moment."""

    def __init__(self, times: Floats, keys: Ints) -> None:
        order, steps = np.argsort(keys, kind="stable"), np.zeros(len(keys))
        ticks = (times - times.min()) // JITTER
        steps[order[1:]] = np.diff(ticks[order]) * (np.diff(keys[order]) == 0)
        period = np.percentile(steps[steps > 0], 75) if (steps > 0).any() else 1
        self._steady = (steps > 0) & (steps <= max(2 * period, REWIND_TIME / JITTER))
        self.of_rows = (ticks // period).astype(int)
        pairs = keys * (self.of_rows.max() + 1) + self.of_rows
        _, firsts, self.cells = np.unique(pairs, return_index=True, return_inverse=True)
        self._keys, self.last_runs = keys[firsts], np.full(len(firsts), -1)

    def were_in(self, run: int, rows: Ints) -> bool:
        """Whether the rows take any key through moments that it already has in the run."""
        cells = np.unique(self.cells[rows[self._steady[rows]]])
        _, counts = np.unique(self._keys[cells[self.last_runs[cells] == run]], return_counts=True)
        return bool((counts >= LEAST_MOMENTS).any())


def _are_sorted_by_place(positions: Floats, stretches: int) -> bool:
    """Runs may each keep to a lane, so x or y has to change within them too."""
    moves = np.sign(np.diff(positions, axis=0))
    changes = np.abs(moves).sum(axis=0)
    return bool(((np.abs(moves.sum(axis=0)) == changes) & (changes > stretches)).any())


def _are_sorted_by_id(people: Ints, stretches: list[Ints]) -> bool:
    """In a table that is sorted by time, the ids of those who walk together take turns."""
    turns = sum(np.count_nonzero(np.diff(people[rows])) + 1 for rows in stretches)
    ids = sum(len(np.unique(people[rows])) for rows in stretches)
    return bool(turns < 1.5 * ids and (people == BARE).mean() < 0.5)


def _why_not_together(
    times: Floats, people: Ints, positions: Floats, runs: Ints, moments: Ints
) -> str:
    """People who were there together are seen in the same frames, and never in the same place."""
    _, rows = np.unique(np.c_[runs, people, moments], axis=0, return_index=True)
    places = np.c_[positions, moments, runs][rows]
    met = rows[cKDTree(places).query(places, k=2)[0][:, 1] < TOUCHING]
    # Those who start together count if they meet at all, and the others if they stay so.
    starters = people[times < times.min() + REWIND_TIME]
    crossing = np.intersect1d(people[met], starters)
    if 2 * len(crossing) > len(np.unique(people)) or 4 * len(met) > len(rows):
        return "most ids would walk through each other"
    _, frames, sizes = np.unique(times, return_inverse=True, return_counts=True)
    shared = (sizes[frames] > 1).sum()
    return "the ids share few stamps" if 2 * shared < (np.bincount(moments[rows]) > 1).sum() else ""


def _ambiguous(line: int, cause: str, order: str = "time, if it is all one run") -> InputError:
    return InputError(
        f"line {line}: {cause}: number the runs in a column named run, or sort the rows by {order}"
    )
