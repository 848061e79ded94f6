"""Writes readings into tracks, but for the wild ones, which wait until the next readings tell.

A reading that nobody could have walked to is held back. If the next is on the old line, it was a
spike. If the next goes on from it, the person has bolted. If two more stay with it, the track is
wrong. A smaller spike is taken at once, as a real start would be, and withdrawn afterwards.
"""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import squared
from sfm_predictor.tracking.headings import take_heading
from sfm_predictor.tracking.history import (
    CAPACITY,
    TIME,
    WEIGHT,
    X,
    Y,
    insert,
    length_of,
    line_of,
)
from sfm_predictor.tracking.observation import Observation
from sfm_predictor.tracking.tracks import MOST_HELD, USUAL_NOISE, Tracks

# What became of a reading. With ELSEWHERE, the track's history has begun again.
TAKEN, HELD, ELSEWHERE = range(3)
NOISE, LAST = range(2)
# Each wild reading moves LAST by this share. Above the second, people are forecast from theirs.
LAST_STEP, USUALLY = 0.15, 0.5
# Metres that any reading may be off, and this many standard deviations of the track's noise more.
SWAY, DEVIATIONS = 0.15, 6.0
# Metres. A track's noise starts from its tracker's, and stays within these.
LEAST_NOISE, MOST_NOISE = 0.01, 0.5
# The median miss of a track's line, in standard deviations of its noise.
MEDIAN_MISS = 1.8
# Each miss moves the estimate by this share: a new track's, an old track's, and the tracker's.
FIRST_STEP, LEAST_STEP, TRACKER_STEP = 0.4, 0.05, 0.03
# m/s. A walker's velocity may change by the first at once, and by the second on average.
DODGE, LASTING_DODGE = 3.0, 1.2
# Metres that a dodge gains before it has to last.
DODGE_REACH = 0.3
# m/s in any direction: for anyone, for someone whose speed is not known, and at most for a runner.
SET_OFF, BRISK, RUNNING = 1.5, 2.5, 4.5
# m/s. Two readings in line are believed up to this change of velocity, or this speed at the start.
BOLT, FASTEST = 6.0, 10.0
# Seconds without a good reading, after which no second one is held back.
LONGEST_HOLD = 1.1
# Metres. A lasting step up to this size is the tracker's, and the person keeps their velocity.
LARGEST_STEP = 1.2
# A spike is this many times further off a line than the reading which comes back to it.
RETURN_RATIO = 3.0
# An id is another person's if its sightings come this many times quicker after its first long gap.
QUICKER = 4.0
# m². A reading of this variance has a weight of 1.
TYPICAL_VARIANCE = 0.1**2
# m² and m/s. Trackers use larger values to mean that they do not know.
MAX_VARIANCE, MAX_REPORTED_SPEED = 100.0, 10.0


def usual_habits() -> Floats:
    """Of a tracker that has yet to be seen: its NOISE, and how often its wild readings LAST."""
    return np.array([USUAL_NOISE, 0.0])


def take_readings(
    tracks: Tracks, rows: Ints, observation: Observation, habits: Floats, agreement: Floats
) -> Ints:
    """Says what became of each. What is known of the tracker is kept up to date."""
    samples = np.empty((len(rows), 4))
    samples[:, TIME], samples[:, X : Y + 1] = observation.stamp, observation.positions
    outcomes = np.zeros(len(rows), np.int64)
    _take_all(tracks, rows, samples, observation.reported, habits, agreement, outcomes)
    return outcomes


@kernel
def _take_all(
    tracks: Tracks,
    rows: Ints,
    samples: Floats,
    reported: Structs,
    habits: Floats,
    agreement: Floats,
    outcomes: Ints,
) -> None:
    for n in range(len(rows)):
        row, sample, variance = rows[n], samples[n], reported[n]["variance"]
        if not 0 < variance < MAX_VARIANCE:
            variance = math.nan
        # Bounded, since trackers' covariances are often a constant or a guess.
        sample[WEIGHT] = min(max(TYPICAL_VARIANCE / variance, 0.1), 10.0) if variance > 0 else 1.0
        if tracks.sightings[row] == 0:
            tracks.first_seen[row], tracks.noise[row] = sample[TIME], habits[NOISE]
            insert(tracks.histories[row], sample)
        else:
            outcomes[n] = _take(tracks, row, sample, habits)
        tracks.sightings[row] += 1
        if sample[TIME] >= tracks.last_seen[row]:
            tracks.last_seen[row], kept = sample[TIME], tracks.reported[row]
            body, radius = (kept["kind"], kept["rides"]), kept["radius"]
            tracks.reported[row] = reported[n]
            kept["variance"] = variance
            if outcomes[n] == HELD or not squared(kept["velocity"]) < MAX_REPORTED_SPEED**2:
                kept["velocity"] = math.nan
            # Of two trackers that see someone, only one may know what they are.
            if math.isnan(kept["rides"]):
                kept["kind"], kept["rides"] = body
            if not kept["radius"] > 0:
                kept["radius"] = radius
            take_heading(tracks.facing[row], kept["heading"], tracks.histories[row], agreement)


@helper
def _take(tracks: Tracks, row: int, sample: Floats, habits: Floats) -> int:
    history, held = tracks.histories[row], tracks.held[row]
    if tracks.sightings[row] == 2 and _was_another_person(history, sample):
        history[1, WEIGHT], tracks.sightings[row] = 0.0, 1
        tracks.first_seen[row] = history[0, TIME]
    slack = SWAY + DEVIATIONS * tracks.noise[row]
    x, y = _offset(history, sample)
    if math.hypot(x, y) > slack / 2 and _withdraw_spike(history, sample, slack):
        x, y = _offset(history, sample)
    miss, holding = math.hypot(x, y), held[0, WEIGHT] > 0
    if tracks.sightings[row] > 1:
        step = max(FIRST_STEP / math.sqrt(tracks.sightings[row]), LEAST_STEP)
        tracks.noise[row] = _toward_median(tracks.noise[row], miss, step)
        habits[NOISE] += TRACKER_STEP * (tracks.noise[row] - habits[NOISE])
    outcome = TAKEN
    if holding and _has_bolted(history, held[0], sample, slack):
        insert(history, held[0])
    elif not _is_within_reach(history, held, sample, miss, slack, tracks.reported[row]["rides"]):
        outcome = _settle(history, held, sample, slack)
    believed = outcome == HELD and habits[LAST] > USUALLY
    tracks.leaps[row, 0], tracks.leaps[row, 1] = believed * x, believed * y
    if outcome == HELD:
        for column in range(4):
            held[1, column], held[0, column] = held[0, column], sample[column]
        return HELD
    if holding:
        habits[LAST] += LAST_STEP * (int(_apart(sample, held[0]) < miss) - habits[LAST])
    held[0, WEIGHT] = held[1, WEIGHT] = 0.0
    insert(history, sample)
    if outcome == ELSEWHERE:
        count = length_of(history)
        tracks.first_seen[row], tracks.sightings[row] = history[count - 1, TIME], count - 1
    return outcome


@helper
def _was_another_person(history: Floats, third: Floats) -> bool:
    """Whether what looked like a slow tracker had only given an old id to somebody new."""
    gap = history[0, TIME] - history[1, TIME]
    quicker = gap > QUICKER * (third[TIME] - history[0, TIME])
    return history[1, WEIGHT] > 0 and gap > 2 * LONGEST_HOLD and quicker


@helper
def _toward_median(noise: float, miss: float, step: float) -> float:
    """However wild a miss, it moves the estimate by one step."""
    noise *= math.exp(step if miss > MEDIAN_MISS * noise else -step)
    return min(max(noise, LEAST_NOISE), MOST_NOISE)


@helper
def _offset(history: Floats, sample: Floats) -> tuple[float, float]:
    """From where a history leads, to a sample."""
    x, y, vx, vy = line_of(history)
    ahead = sample[TIME] - history[0, TIME]
    return sample[X] - x - vx * ahead, sample[Y] - y - vy * ahead


@helper
def _apart(one: Floats, other: Floats) -> float:
    return math.hypot(one[X] - other[X], one[Y] - other[Y])


@helper
def _is_within_reach(
    history: Floats, held: Floats, sample: Floats, miss: float, slack: float, rides: float
) -> bool:
    # Timed from the last reading of any kind, so that a second spike is as wild as the first.
    elapsed = abs(sample[TIME] - (held if held[0, WEIGHT] > 0 else history)[0, TIME])
    if miss < slack + min(DODGE * elapsed, DODGE_REACH + LASTING_DODGE * elapsed):
        return True
    _, _, vx, vy = line_of(history)
    speed = min(max(math.hypot(vx, vy), SET_OFF), RUNNING) if history[1, WEIGHT] > 0 else BRISK
    if elapsed > LONGEST_HOLD and history[1, WEIGHT] == 0:  # a slow tracker's second word stands
        speed = 2 * BRISK
    if rides > 0 and history[1, WEIGHT] == 0:
        speed = FASTEST
    return _apart(sample, history[0]) < slack + speed * elapsed


@helper
def _has_bolted(history: Floats, held: Floats, sample: Floats, slack: float) -> bool:
    """Whether two readings leave the track's line at one steady rate."""
    first, second = held[TIME] - history[0, TIME], sample[TIME] - history[0, TIME]
    if not 0 < first < second:
        return False
    (held_x, held_y), (x, y) = _offset(history, held), _offset(history, sample)
    unsteady = math.hypot(x - held_x * second / first, y - held_y * second / first)
    fastest = BOLT if history[1, WEIGHT] > 0 else FASTEST
    allowed = min(slack + math.hypot(held_x, held_y) / 3, math.hypot(x - held_x, y - held_y))
    return unsteady < allowed and math.hypot(x, y) < fastest * second + SWAY


@helper
def _settle(history: Floats, held: Floats, sample: Floats, slack: float) -> int:
    """Hold a wild reading or, once there have been too many, move the history to them."""
    agreeing, newer = 0, sample
    while agreeing < MOST_HELD and held[agreeing, WEIGHT] > 0:
        older = held[agreeing]
        if _apart(newer, older) > slack + BRISK * abs(newer[TIME] - older[TIME]):
            break
        agreeing, newer = agreeing + 1, older
    outvoted = agreeing > 0 and history[1, WEIGHT] == 0  # the first reading was the wild one
    waiting = held[0, WEIGHT] == 0 or abs(sample[TIME] - history[0, TIME]) < LONGEST_HOLD
    if held[-1, WEIGHT] == 0 and waiting and not outvoted:
        return HELD
    x, y = _offset(history, sample)
    stepped = agreeing == MOST_HELD and not outvoted and math.hypot(x, y) < LARGEST_STEP
    for k in range(CAPACITY):
        history[k, X], history[k, Y] = history[k, X] + x, history[k, Y] + y
        history[k, WEIGHT] *= stepped
    for k in range(agreeing):
        insert(history, held[k])
    return TAKEN if stepped else ELSEWHERE


@helper
def _withdraw_spike(history: Floats, sample: Floats, slack: float) -> bool:
    """Drop the newest one or two samples, if this one is back on the line that they left."""
    for count in range(1, MOST_HELD + 1):
        earlier = history[count:]
        if earlier[2, WEIGHT] == 0 or not 0 < sample[TIME] - earlier[0, TIME] < 2 * LONGEST_HOLD:
            return False
        back = math.hypot(*_offset(earlier, sample))
        spiked = back < slack
        for k in range(count):
            off = math.hypot(*_offset(earlier, history[k]))
            spiked = spiked and off > max(slack, RETURN_RATIO * back)
        if spiked:
            for k in range(CAPACITY):
                for column in range(4):
                    history[k, column] = earlier[k, column] if k < len(earlier) else 0.0
            return True
    return False
