"""Which track each detection belongs to, as an inlier or an outlier: one assignment, by odds."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from sfm_predictor.base.arrays import Floats, Ints, Struct, Structs, Vectors
from sfm_predictor.base.jit import allocating, helper
from sfm_predictor.base.vectors import length, squared
from sfm_predictor.tracking.filter import gate, likelihood, noise_of, predicted, student
from sfm_predictor.tracking.tracks import CONFIRMED

# In place of the track that has a detection's id.
NEW_ID, NO_ID = -1, -2
# The chance that an id passes to another person.
ID_SWAP = 0.04
# The log odds that a missed track loses for each point of score, and the m/s of one that stands.
MISSED, STILL = 1.5, 0.3
# Densities, for each m²: of an outlier that has its track's id, and of one that has its bearing.
ID_OUTLIERS, RANGE_OUTLIERS = 8e-4, 5e-3
# A range may be off by this share of itself, and a camera's by the next, up to these metres.
RANGE_ERROR, WALL_BEHIND, FURTHEST = 0.3, 2.0, 6.0
# Metres: the deviation of a good track's innovations, and of an outlier from where it is expected.
GOOD_TRACK, BESIDE = 0.06, 0.25
PAIR = np.dtype([("detection", int), ("track", int), ("odds", float), ("outlier", bool)])


class Detections(NamedTuple):
    """An observation, as the kernels take it."""

    stamp: float
    positions: Vectors
    reported: Structs
    holders: Ints  # the row of the track that has each one's id
    origin: complex
    is_camera: bool


def candidates(tracks: Structs, sensor: Struct, seen: Detections, near: float) -> Structs:
    """`PAIR`s, with their odds against a newcomer. These are even at `near` from a good track."""
    pairs = np.empty(len(seen.holders) + 8 * len(tracks), PAIR)
    return pairs[: _find(tracks, sensor, seen, seen.positions.real.argsort(), near, pairs)]


def assign(left: Ints, right: Ints, odds: Floats) -> Ints:
    """Those of the pairs that are likeliest together. Odds below 1 are never taken."""
    (likely,) = (odds > 1).nonzero()
    left, right = left[likely], right[likely]
    # Most pairs have no rival, which keeps the cubic solver's share small.
    if (alone := (np.bincount(left)[left] == 1) & (np.bincount(right)[right] == 1)).all():
        return likely
    rows, columns = ((np.bincount(k) > 0).cumsum()[k] - 1 for k in (left[~alone], right[~alone]))
    pairs = np.full((rows.max() + 1, columns.max() + 1), -1)
    pairs[rows, columns] = likely[~alone]
    best = pairs[linear_sum_assignment(-np.log(np.append(odds, 1).clip(1))[pairs])]
    return np.concatenate([likely[alone], best[best >= 0]])


@helper
def range_error(seen: Detections, n: int, at: complex) -> float:
    """The share by which a detection's range is too long. Infinite if that cannot explain it."""
    error = (seen.positions[n] - seen.origin) / (at - seen.origin + 1e-9) - 1
    beside = abs(error.imag) * length(at - seen.origin) < BESIDE * max(1 + error.real, 1.0)
    longest = WALL_BEHIND if seen.is_camera else RANGE_ERROR
    beside &= math.isnan(seen.reported[n]["evidence"])  # a laser's ranges are sure
    return error.real if beside and -RANGE_ERROR < error.real < longest else math.inf


@allocating
def _find(
    tracks: Structs, sensor: Struct, seen: Detections, by_x: Ints, near: float, out: Structs
) -> int:
    newcomers, count = student((near / GOOD_TRACK) ** 2, GOOD_TRACK**2), 0
    xs, bare = seen.positions.real[by_x], NO_ID in seen.holders
    for n, row in enumerate(seen.holders):
        if row >= 0 and tracks[row]["sensor"] == sensor["number"]:
            out[count]["detection"], out[count]["track"] = n, row
            _weigh(out[count], tracks[row], sensor, seen, ID_OUTLIERS)
            out[count]["odds"], count = max(out[count]["odds"] / newcomers / ID_SWAP, 2), count + 1
    for row, track in enumerate(tracks):
        at, leads, before = predicted(track, seen.stamp), track["sensor"] == sensor["number"], count
        # A track with nothing near may own a bare detection on its bearing.
        for reach in (near + gate(track, seen.stamp), FURTHEST):
            first = np.searchsorted(xs, at.real - reach)
            for n in by_x[first : np.searchsorted(xs, at.real + reach)]:
                holder, within = seen.holders[n], squared(seen.positions[n] - at) < reach**2
                if within and count < len(out) and not (leads and holder == row):
                    far = holder == NO_ID and reach == FURTHEST
                    ranged = far and range_error(seen, n, at) < math.inf
                    out[count]["detection"], out[count]["track"] = n, row
                    _weigh(out[count], track, sensor, seen, ranged * RANGE_OUTLIERS)
                    out[count]["odds"] /= newcomers
                    count += out[count]["odds"] > 1
            if count > before or not (bare and leads and track["confirmed"]):
                break
    return count


@helper
def _weigh(pair: Struct, track: Struct, sensor: Struct, seen: Detections, outlier: float) -> None:
    """Notes the likelihood. `outlier` is the density of a lone one, but often they come in runs."""
    position, noise = seen.positions[pair["detection"]], noise_of(sensor, track)
    miss = position - predicted(track, seen.stamp)
    inlier = likelihood(track, seen.stamp, miss, noise)[0]
    if track["missed"] and seen.holders[pair["detection"]] != pair["track"]:
        inlier *= math.exp(MISSED * (track["score"] - CONFIRMED))
    # Whatever is not known to move may still be where it was, as a chair leg that flickers is.
    spread, speed = sum(noise), squared(track["velocity"]) / STILL**2 * (track["sightings"] > 1)
    inlier += student(squared(position - track["position"]) / spread + speed, spread)
    outlier *= length(miss) > gate(track, seen.stamp)
    if track["offset"] != 0:
        outlier += student(squared(miss - track["offset"]) / BESIDE**2, BESIDE**2) / 2
    pair["odds"], pair["outlier"] = inlier + outlier, inlier < outlier
