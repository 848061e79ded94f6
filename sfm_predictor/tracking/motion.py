"""A track of any rate and length, reduced to the fixed fields of `PERSON`."""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Struct, Structs
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import as_points, as_vectors, dot, length, scaled, squared
from sfm_predictor.settings.bodies import PERSON_RADIUS, body_of
from sfm_predictor.tracking import history as samples
from sfm_predictor.tracking.history import PLACE, TIME, WEIGHT, position_at, reading
from sfm_predictor.tracking.person import PERSON, RESIDUALS, STRIDE, STRIDES, kinds_of
from sfm_predictor.tracking.tracks import Tracks

# Until a track is long enough to show its own jitter, it is taken to have this much, or to have
# what its covariance implies: noise of 1 m on each position makes 8 m/s.
TYPICAL_JITTER, JITTER_OF_NOISE, MOST_ASSUMED_JITTER = 0.12, 8.0, 0.5
# It has the noise that its tracker declares too, up to these metres.
MOST_DECLARED_NOISE = 0.2
# m/s. Two detections may be of two things, so they support no more, but for a rider.
UNPROVEN_SPEED = 2.5
# A tracker's velocity is wrong if it misses the positions by this many m/s, and this many standard
# deviations of their noise.
REPORTED_ERROR, REPORTED_DEVIATIONS = 0.6, 2.5
# Otherwise it makes up to this share of the last stride, and half of that at this jitter in m/s.
REPORTED_SHARE, REPORTED_JITTER = 0.5, 0.3
# Each stride counts this much of the next newer one, and midway at this jitter in m/s.
CLEAN_DECAY, NOISY_DECAY, DECAY_JITTER = 0.25, 0.75, 0.4
# No distance is divided by fewer seconds: two noisy points close in time say little of velocity.
SHORTEST_SPAN = 0.1
# m/s. Anyone faster is a runner, whose residuals are in proportion.
BRISK = 2.0
# m/s. No residual counts for more, since a wild reading could have made it.
LARGEST_RESIDUAL = 1.5
# Seconds of readings that the residuals and the scatter cover, and the recent scatter.
WINDOW, RECENT_WINDOW = STRIDES * STRIDE + 0.05, 0.85
# Seconds over which the weights of the longest line fade. Each other line has a third of the last.
LINE_MEMORY = 1.35
# Metres. The networks have seen no more noise than this.
MOST_KNOWN_NOISE = 0.18


def read_people(tracks: Tracks) -> Structs:
    """A `PERSON` for each track, at its last good reading."""
    people, histories = np.zeros(len(tracks.serials), PERSON), _steadied(tracks)
    people["radius"] = radii_of(tracks.states["reported"])
    _read_all(histories, tracks.states, np.empty(histories.shape[1]), people)
    return people


def _steadied(tracks: Tracks) -> Floats:
    """The histories, but the filter's line on an axis that is noisier than the networks know."""
    shares = (1 - (MOST_KNOWN_NOISE**2 / tracks.states["variances"]) ** 2).clip(0)
    if not len(rows := np.flatnonzero(shares.any(axis=1))):
        return tracks.histories
    noisy, histories = tracks.rows(rows), tracks.histories.copy()
    lines, sight = noisy.positions(noisy.histories[..., TIME].T).T, noisy.states["sight"][:, None]
    errors = as_points((lines - as_vectors(noisy.histories[..., PLACE])) / sight)
    histories[rows, :, PLACE] += as_points(as_vectors(errors * shares[rows, None]) * sight)
    return histories


def radii_of(reported: Structs) -> Floats:
    classed = not np.isnan(reported["rides"]).all()
    usual = [body_of(kind).radius for kind in kinds_of(reported)] if classed else PERSON_RADIUS
    return np.where(np.isnan(reported["radius"]), usual, reported["radius"])


@kernel
def _read_all(histories: Floats, states: Structs, fading: Floats, people: Structs) -> None:
    for n in range(len(people)):
        history, state, person = histories[n], states[n], people[n]
        person["reported"], person["facing"] = state["reported"], state["facing"]
        person["noise"] = state["noise"]
        _read_strides(history, samples.length_of(history), person)
        _read_jitter(person)
        _read_velocity(person)
        count = samples.count_since(history, history[0, TIME] - RECENT_WINDOW)
        person["recent_scatter"] = samples.scatter_of(history, count)
        count = samples.count_since(history, history[0, TIME] - WINDOW)
        person["scatter"] = samples.scatter_of(history, count)
        _read_residuals(history, count, fading, person)


@helper
def _read_strides(history: Floats, count: int, person: Struct) -> None:
    now, reported = history[0, TIME], person["reported"]
    age = now - history[count - 1, TIME]
    person["age"], person["period"] = age, age / max(count - 1, 1)
    newer = person["position"] = position_at(history, count, now)
    velocity, fastest = 0j, 1e3 if count > 2 or reported["rides"] > 0 else UNPROVEN_SPEED
    for k in range(STRIDES):
        span = min(STRIDE, age - k * STRIDE)
        if span > STRIDE / 2 or k == 0:  # else the track is too young: repeat the oldest
            older = position_at(history, count, now - k * STRIDE - span)
            move, newer, given = newer - older, older, reported["velocity"]
            allowed = REPORTED_ERROR * span + REPORTED_DEVIATIONS * person["noise"]
            # Zero is what trackers give when they have no velocity.
            if k == 0 and given != 0 and length(move - span * given) <= allowed:
                move, span = move + (STRIDE - span) * given, STRIDE
            elif k == 0:
                reported["velocity"] = math.nan
            velocity = _at_most(scaled(move, 1 / max(span, SHORTEST_SPAN)), fastest)
        person["strides"][k] = velocity


@helper
def _at_most(velocity: complex, speed: float) -> complex:
    return scaled(velocity, speed / max(length(velocity), speed))


@helper
def _read_jitter(person: Struct) -> None:
    strides, uneven, change, undone = person["strides"], 0.0, 0.0, 0.0
    for k in range(STRIDES - 2):
        newer, older = strides[k] - strides[k + 1], strides[k + 1] - strides[k + 2]
        uneven += squared(newer - older) / 3
        change += (squared(newer) + squared(older)) / 2
        undone -= dot(newer, older)
    known = min(max(person["age"] / STRIDE - 2, 0.0), STRIDES - 2.0)
    assumed, assumptions = TYPICAL_JITTER, max(1 - known / (STRIDES - 2), 0.0)
    if person["reported"]["variance"] > 0 and assumptions > 0:
        declared = math.sqrt(person["reported"]["variance"])
        assumed = min(JITTER_OF_NOISE * declared, MOST_ASSUMED_JITTER)
        person["noise"] = max(person["noise"], min(declared, MOST_DECLARED_NOISE))
    person["jitter"] = math.sqrt((uneven + assumptions * assumed**2) / (known + assumptions))
    person["zigzag"] = undone / (change + 0.005)


@helper
def _read_velocity(person: Struct) -> None:
    strides, reported, noise = person["strides"], person["reported"]["velocity"], person["jitter"]
    if not math.isnan(reported.real):
        share = REPORTED_SHARE * noise**2 / (noise**2 + REPORTED_JITTER**2)
        strides[0] += share * (reported - strides[0])
    kept = CLEAN_DECAY + (NOISY_DECAY - CLEAN_DECAY) * noise**2 / (noise**2 + DECAY_JITTER**2)
    total, velocity = 0.0, 0j
    for k in range(STRIDES - 1, -1, -1):
        total, velocity = kept * total + 1, kept * velocity + strides[k]
    person["velocity"] = velocity = scaled(velocity, 1 / total)
    person["speed"] = speed = length(velocity)
    toward = velocity if speed > 1e-9 else person["facing"]["believed"] + 1e-6
    person["heading"] = scaled(toward, 1 / length(toward))
    person["pace"] = max(speed / BRISK, 1.0)


@helper
def _read_residuals(history: Floats, count: int, fading: Floats, person: Struct) -> None:
    strides, velocity, out = person["strides"], person["velocity"], person["residuals"]
    middle, early = 0.5 * (strides[3] + strides[4]), 0.5 * (strides[5] + strides[6])
    latest = person["position"] - position_at(history, count, history[0, TIME] - STRIDE / 2)
    out[0] = latest * (2 / STRIDE) - strides[0] if person["age"] > STRIDE and count > 2 else 0j
    out[1], out[2] = strides[0] - strides[1], strides[1] - strides[2]
    out[3], out[4] = strides[2] - middle, middle - early
    for k in range(count):
        fading[k] = math.exp((history[k, TIME] - history[0, TIME]) / LINE_MEMORY)
    for line in range(3):
        total = time = square = 0.0
        place = moment = 0j
        for k in range(count):
            t, weight = history[k, TIME] - history[0, TIME], fading[k] * history[k, WEIGHT]
            offset = scaled(reading(history, k) - person["position"], weight)
            total, time, square = total + weight, time + weight * t, square + weight * t * t
            place, moment = place + offset, moment + scaled(offset, t)
            fading[k] *= fading[k] * fading[k]
        time, place = time / total, scaled(place, 1 / total)
        # With too few readings for a slope of its own, a line takes the track's velocity.
        slope = scaled(moment, 1 / total) - time * place + 1e-4 * velocity
        slope = scaled(slope, 1 / (square / total - time * time + 1e-4))
        out[5 + 2 * line] = slope - velocity
        out[6 + 2 * line] = (place - slope * time) * (1 / STRIDE)
    out[RESIDUALS - 1] = (reading(history, 0) - person["position"]) * (1 / STRIDE)
    for k in range(RESIDUALS):
        out[k] = _at_most(out[k] * person["heading"].conjugate(), LARGEST_RESIDUAL * person["pace"])
