"""Takes detections into their tracks: the filter, the history, the noise and the score."""

import math

from sfm_predictor.base.arrays import Ints, Struct, Structs
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import dot, length, scaled, squared
from sfm_predictor.tracking.association import (
    NO_ID,
    RANGE_ERROR,
    Detections,
    noise_of,
    range_error,
)
from sfm_predictor.tracking.filter import USUAL_CHANCE, predicted, update
from sfm_predictor.tracking.headings import take_heading
from sfm_predictor.tracking.history import insert
from sfm_predictor.tracking.person import MAX_VARIANCE
from sfm_predictor.tracking.tracks import CONFIRMED, Tracks

# A track is awaited for this many periods, if that outlasts an occlusion, up to these seconds.
AWAITED_PERIODS, LONGEST_WAIT = 2.2, 12.0
# Seconds of outliers that end a track, if three of them do not; and of ranges of the wall behind.
LONGEST_RUN, LONGEST_FLIP = 0.25, 1.0
# Seconds over which a track's noise is learned, and the share of it that its sensor learns at once.
NOISE_TIME, SENSOR_STEP = 3.0, 0.03
# In deviations of the noise: the median innovation, and a step of a range that comes in steps.
MEDIAN_MISS, RANGE_STEP = 2.0, 2.5
# m/s. Nobody is faster.
FASTEST = 10.0


@kernel
def fade(tracks: Structs, since: float, until: float, occlusion_time: float) -> None:
    """A score falls from when a detection is due, so that a full one lasts for an occlusion."""
    for track in tracks:
        patience = max(min(AWAITED_PERIODS * track["period"], LONGEST_WAIT), occlusion_time)
        overdue = max(until - max(since, track["last_seen"] + track["period"] + 1e-6), 0.0)
        overdue /= 1 if track["confirmed"] else CONFIRMED
        track["score"] -= CONFIRMED * overdue / max(patience - track["period"], 1e-6)


@kernel
def take_pairs(
    tracks: Tracks, sensor: Struct, seen: Detections, pairs: Structs, rows: Ints
) -> None:
    """Fills in the row of each detection's track, unless that has ended."""
    for pair in pairs:
        n, track = pair["detection"], tracks.states[pair["track"]]
        at, elapsed = predicted(track, seen.stamp), abs(seen.stamp - track["last_seen"])
        miss, error = seen.positions[n] - at, range_error(seen, n, at)
        track["sensor"] = sensor["number"] if track["missed"] else track["sensor"]
        if pair["outlier"]:
            flipped, cost = RANGE_ERROR < error < math.inf, min(max(elapsed / LONGEST_RUN, 1), 1.5)
            track["score"] -= CONFIRMED * elapsed / LONGEST_FLIP if flipped else cost
        if track["score"] <= 0 and track["confirmed"] and error < RANGE_ERROR:
            # An error of range that lasts is the sensor's noise, and no outlier.
            track["variances"][0] = max(track["variances"][0], squared(miss) / RANGE_STEP**2)
            track["covariance"][0, 0] += track["variances"][0]
            pair["outlier"], track["score"] = False, 1.0
        if track["score"] > 0:
            rows[n], track["offset"] = pair["track"], miss * pair["outlier"]
            if not pair["outlier"]:
                _filter(track, sensor, seen, n, miss)
            _note(tracks, rows[n], sensor, seen, n)
    for track in tracks.states:
        track["missed"] |= track["sensor"] == sensor["number"] and track["last_seen"] < seen.stamp


@kernel
def start_tracks(tracks: Tracks, sensor: Struct, seen: Detections, rows: Ints, first: int) -> None:
    """Fills the blank tracks from row `first`, for the detections whose row they are."""
    for n, row in enumerate(rows):
        if row < first:
            continue
        track, position, nearest = tracks.states[row], seen.positions[n], FASTEST
        # Someone fast is beyond any gate, so a track that has come to nothing suggests a velocity.
        for other in tracks.states[:first]:
            since, last = (
                seen.stamp - other["last_seen"],
                predicted(other, other["last_seen"]) + other["offset"],
            )
            if (
                (other["score"] <= 0 or (other["missed"] and other["sightings"] == 1))
                and 0 < since < 1.5 * sensor["period"]
                and length(position - last) < nearest * since
            ):
                nearest, track["velocity"] = (
                    length(position - last) / since,
                    scaled(position - last, 1 / since),
                )
                if other["offset"] != 0:
                    insert(tracks.histories[row], other["last_seen"], last, 1.0)
        for axis in range(2):
            track["variances"][axis] = track["covariance"][axis, 0] = sensor["variances"][axis]
            track["covariance"][axis, 2] = 1 + squared(track["velocity"]) / 4
        track["position"], track["sight"] = position, _sight(seen, n)
        track["first_seen"] = track["last_seen"] = track["updated"] = seen.stamp
        track["sensor"], track["noise"], track["manoeuvre"] = (
            sensor["number"],
            sensor["noise"],
            USUAL_CHANCE,
        )
        # An id that has been seen once may yet prove to be a slow tracker's.
        track["period"] = min(sensor["period"], 1) if seen.holders[n] == NO_ID else LONGEST_WAIT - 2
        track["reported"] = seen.reported[n]
        _note(tracks, row, sensor, seen, n)


@helper
def _sight(seen: Detections, n: int) -> complex:
    offset = seen.positions[n] - seen.origin + 1e-9
    return scaled(offset, 1 / length(offset))


@helper
def _filter(track: Struct, sensor: Struct, seen: Detections, n: int, miss: complex) -> None:
    elapsed, leads = seen.stamp - track["updated"], track["sensor"] == sensor["number"]
    track["sight"] = _sight(seen, n) if leads else track["sight"]
    update(track, seen.stamp, miss, noise_of(sensor, track))
    if track["sightings"] > 1:  # However wild an innovation, it moves the median by one step.
        step = max(0.4 / math.sqrt(track["sightings"]), 0.05)
        noise = track["noise"] * math.exp(
            step if length(miss) > MEDIAN_MISS * track["noise"] else -step
        )
        track["noise"] = min(max(noise, 0.01), 0.5)
        sensor["noise"] += SENSOR_STEP * (track["noise"] - sensor["noise"])
    share = leads * max(1 / (track["sightings"] + 4), min(abs(elapsed) / NOISE_TIME, 0.2))
    for axis, unit in enumerate((track["sight"], 1j * track["sight"])):
        noise = track["variances"][axis]
        error = dot(seen.positions[n] - track["position"], unit) ** 2 + min(
            track["covariance"][axis, 0], noise
        )
        track["variances"][axis] = noise = max(
            noise + share * (min(error, 9 * noise) - noise), 1e-4
        )
        sensor["variances"][axis] *= (noise / sensor["variances"][axis]) ** (SENSOR_STEP * leads)


@helper
def _note(tracks: Tracks, row: int, sensor: Struct, seen: Detections, n: int) -> None:
    """All but the filter's part. An id that is known counts as a second detection."""
    track, kept, declared = (
        tracks.states[row],
        tracks.states[row]["reported"],
        seen.reported[n]["variance"],
    )
    declared = declared if 0 < declared < MAX_VARIANCE else math.nan
    if track["offset"] == 0:
        # Bounded, since trackers' covariances are often a constant or a guess.
        weight = min(max(0.1**2 / declared, 0.1), 10.0) if declared > 0 else 1.0
        insert(tracks.histories[row], seen.stamp, seen.positions[n], weight)
        track["score"] = min(track["score"] + 1 + (seen.holders[n] == row), CONFIRMED)
        track["confirmed"] |= track["score"] == CONFIRMED
    track["sightings"], track["missed"] = track["sightings"] + 1, False
    if seen.stamp > track["last_seen"]:
        track["period"] = (seen.stamp - track["first_seen"]) / (track["sightings"] - 1)
    if seen.stamp >= track["last_seen"]:
        kind, rides, radius = kept["kind"], kept["rides"], kept["radius"]
        track["last_seen"], track["reported"] = seen.stamp, seen.reported[n]
        kept["variance"] = declared
        if track["offset"] != 0 or not squared(kept["velocity"]) < FASTEST**2:
            kept["velocity"] = math.nan
        # Of two sensors that see someone, only one may know what they are.
        if not kept["radius"] > 0 and not abs(kept["rides"] - rides) > 0:
            kept["radius"] = radius
        if math.isnan(kept["rides"]):
            kept["kind"], kept["rides"] = kind, rides
        take_heading(track["facing"], kept["heading"], tracks.histories[row], sensor["agreement"])
