"""Takes detections into their tracks: the filter, the history, the noise and the score."""

import math

from sfm_predictor.base.arrays import Ints, Struct, Structs
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import length, scaled, squared
from sfm_predictor.tracking.association import NO_ID, RANGE_ERROR, Detections, range_error
from sfm_predictor.tracking.filter import predicted, start, update
from sfm_predictor.tracking.headings import take_heading
from sfm_predictor.tracking.history import insert, length_of, reading
from sfm_predictor.tracking.person import MAX_VARIANCE
from sfm_predictor.tracking.tracks import CONFIRMED, Tracks

# A track is awaited for this many periods, if that outlasts an occlusion, up to these seconds.
AWAITED_PERIODS, LONGEST_WAIT = 2.2, 12.0
# An outlier costs 1, or more after these seconds. A camera may see the wall behind for the next.
LONG_GAP, LONGEST_FLIP = 0.25, 1.0
# A range that comes in steps has this many deviations of noise to each.
RANGE_STEP = 2.5
# m/s. Nobody is faster.
FASTEST = 10.0
# Metres. A laser finds anything that moves, and whatever has gone this far is surely somebody.
WALK = 0.6


@kernel
def fade(tracks: Structs, since: float, until: float, occlusion_time: float) -> None:
    """A score falls from when a detection is due, so that a track lasts for an occlusion."""
    for track in tracks:
        patience = max(min(AWAITED_PERIODS * track["period"], LONGEST_WAIT), occlusion_time)
        overdue = max(until - max(since, track["last_seen"] + track["period"] + 1e-6), 0.0)
        full = CONFIRMED if track["confirmed"] else 1.0
        track["score"] -= full * overdue / max(patience - track["period"], 1e-6)


@kernel
def take_pairs(to: Tracks, sensor: Struct, seen: Detections, pairs: Structs, rows: Ints) -> None:
    """Fills in the row of each detection's track, unless an outlier has ended that."""
    for pair in pairs:
        n, track = pair["detection"], to.states[pair["track"]]
        at, elapsed = predicted(track, seen.stamp), abs(seen.stamp - track["last_seen"])
        miss, error = seen.positions[n] - at, range_error(seen, n, at)
        track["sensor"] = sensor["number"] if track["missed"] else track["sensor"]
        if pair["outlier"]:
            flipped, cost = RANGE_ERROR < error < math.inf, min(max(elapsed / LONG_GAP, 1), 1.5)
            track["score"] -= CONFIRMED * elapsed / LONGEST_FLIP if flipped else cost
        if track["score"] <= 0 and track["confirmed"] and error < RANGE_ERROR:
            # An error of range that lasts is the sensor's noise, and no outlier.
            track["variances"][0] = max(track["variances"][0], squared(miss) / RANGE_STEP**2)
            track["covariance"][0, 0] += track["variances"][0]
            pair["outlier"], track["score"] = False, 1.0
        if track["score"] > 0:
            rows[n], track["offset"] = pair["track"], miss * pair["outlier"]
            if not pair["outlier"]:
                update(track, sensor, seen.stamp, miss, seen.positions[n] - seen.origin)
            _note(to, rows[n], sensor, seen, n)
    for track in to.states:
        track["missed"] |= track["sensor"] == sensor["number"] and track["last_seen"] < seen.stamp


@kernel
def start_tracks(to: Tracks, sensor: Struct, seen: Detections, rows: Ints, first: int) -> None:
    """Fills the blank tracks from row `first`, for the detections whose row they are."""
    for n, row in enumerate(rows):
        if row < first:
            continue
        track, position, slowest = to.states[row], seen.positions[n], FASTEST
        # Someone fast is beyond any gate, so a track that has come to nothing suggests a velocity.
        for other in to.states[:first]:
            since, once = seen.stamp - other["last_seen"], other["sightings"] == 1
            last = predicted(other, other["last_seen"]) + other["offset"]
            ended = other["score"] <= 0 or (once and other["missed"])
            if ended and length(position - last) / slowest < since < 1.5 * sensor["period"]:
                track["velocity"] = scaled(position - last, 1 / since)
                slowest = length(track["velocity"])
                if other["offset"] != 0:
                    insert(to.histories[row], other["last_seen"], last, 1.0)
        start(track, sensor, seen.stamp, position, position - seen.origin)
        # An id that has been seen once may yet prove to be a slow tracker's.
        track["period"] = min(sensor["period"], 1) if seen.holders[n] == NO_ID else LONGEST_WAIT - 2
        track["last_seen"], track["reported"] = seen.stamp, seen.reported[n]
        _note(to, row, sensor, seen, n)


@helper
def _note(to: Tracks, row: int, sensor: Struct, seen: Detections, n: int) -> None:
    """All but the filter's part. An id that is known counts as a second detection."""
    track, kept, given = to.states[row], to.states[row]["reported"], seen.reported[n]
    variance = given["variance"] if 0 < given["variance"] < MAX_VARIANCE else math.nan
    if track["offset"] == 0:
        # Bounded, since trackers' covariances are often a constant or a guess.
        weight = min(max(0.1**2 / variance, 0.1), 10.0) if variance > 0 else 1.0
        insert(to.histories[row], seen.stamp, seen.positions[n], weight)
        gain = 1.0 + (seen.holders[n] == row)
        if not math.isnan(given["evidence"]):
            oldest = reading(to.histories[row], length_of(to.histories[row]) - 1)
            track["walked"] |= length(seen.positions[n] - oldest) >= WALK
            gain = given["evidence"]
            gain = max(gain, 0) if track["confirmed"] and track["walked"] else gain
        track["score"] = min(track["score"] + gain, CONFIRMED)
        track["confirmed"] |= track["score"] == CONFIRMED
    track["sightings"], track["missed"] = track["sightings"] + 1, False
    if seen.stamp > track["last_seen"]:
        track["period"] = (seen.stamp - track["first_seen"]) / (track["sightings"] - 1)
    if seen.stamp >= track["last_seen"]:
        kind, rides, radius = kept["kind"], kept["rides"], kept["radius"]
        track["last_seen"], track["reported"], kept["variance"] = seen.stamp, given, variance
        if track["offset"] != 0 or not squared(kept["velocity"]) < FASTEST**2:
            kept["velocity"] = math.nan
        # Of two sensors that see someone, only one may know what they are.
        if math.isnan(given["rides"]) and rides >= 0:
            kept["kind"], kept["rides"], kept["radius"] = kind, rides, radius
        elif not given["radius"] > 0 and not abs(given["rides"] - rides) > 0:
            kept["radius"] = radius
        take_heading(track["facing"], kept["heading"], to.histories[row], sensor["agreement"])
