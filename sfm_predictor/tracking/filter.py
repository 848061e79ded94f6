"""A Kalman filter of someone who keeps on or manoeuvres, whose two models merge at each update.

As in radar, its axes are along and across the sensor's line of sight, and are kept apart. Its
innovations follow Student's t, whose heavy tails let it take in a surprise.
"""

import math

from sfm_predictor.base.arrays import Struct
from sfm_predictor.base.jit import helper
from sfm_predictor.base.vectors import dot, length, scaled, unit

# The density of each model's acceleration, in m²/s³, and the usual chance of a manoeuvre.
STEADY, MANOEUVRE, USUAL_CHANCE = 0.15, 4.0, 0.1
# Metres: by which two sensors disagree, and the bounds of a track's noise.
BIAS, LEAST_NOISE, MOST_NOISE = 0.12, 0.01, 0.5
# Seconds over which a track's noise is learned, and the share of it that its sensor learns at once.
NOISE_TIME, SENSOR_STEP = 3.0, 0.03
# The variances of a detection on the two axes, in m².
Noise = tuple[float, float]


@helper
def student(squared_deviations: float, area: float) -> float:
    """The density of t in the plane, with 4 degrees of freedom. `area` is of one deviation."""
    return (1 + squared_deviations / 4) ** -3 / (2 * math.pi * area)


@helper
def predicted(track: Struct, stamp: float) -> complex:
    return track["position"] + scaled(track["velocity"], stamp - track["updated"])


@helper
def gate(track: Struct, stamp: float) -> float:
    """Metres from the prediction: three deviations of a steady walker's innovation."""
    spread = _spread(track, STEADY, 0, stamp)[0] + _spread(track, STEADY, 1, stamp)[0]
    return 3 * math.sqrt((spread + track["variances"][0] + track["variances"][1]) / 2)


@helper
def likelihood(track: Struct, stamp: float, miss: complex, noise: Noise) -> tuple[float, ...]:
    """An innovation's density, the chance of a manoeuvre then, and by how much it is a surprise."""
    miss, kept = miss * track["sight"].conjugate(), max(1 - abs(stamp - track["updated"]), 0.0)
    prior, total, surprise = USUAL_CHANCE + kept * (track["manoeuvre"] - USUAL_CHANCE), 1e-200, 0.0
    for push, chance in ((STEADY, 1 - prior), (MANOEUVRE, prior)):
        along = _spread(track, push, 0, stamp)[0] + noise[0]
        across = _spread(track, push, 1, stamp)[0] + noise[1]
        deviations = miss.real**2 / along + miss.imag**2 / across
        density = chance * student(deviations, math.sqrt(along * across))
        total, surprise = total + density, surprise + density * (4 + deviations) / 6
    return total, density / total, max(surprise / total, 1.0)


@helper
def noise_of(sensor: Struct, track: Struct) -> Noise:
    own, other = track["variances"], (sensor["variances"][0] + sensor["variances"][1]) / 2 + BIAS**2
    return (own[0], own[1]) if track["sensor"] == sensor["number"] else (other, other)


@helper
def start(track: Struct, sensor: Struct, stamp: float, at: complex, ray: complex) -> None:
    track["position"], track["updated"], track["first_seen"] = at, stamp, stamp
    track["sensor"], track["noise"] = sensor["number"], sensor["noise"]
    track["sight"], track["manoeuvre"] = unit(ray), USUAL_CHANCE
    for axis in range(2):
        track["variances"][axis] = track["covariance"][axis, 0] = sensor["variances"][axis]
        track["covariance"][axis, 2] = 1 + length(track["velocity"]) ** 2 / 4


@helper
def update(track: Struct, sensor: Struct, stamp: float, miss: complex, ray: complex) -> None:
    """It also learns the noise, from the sensor that leads the track."""
    noise, leads = noise_of(sensor, track), track["sensor"] == sensor["number"]
    track["sight"] = unit(ray) if leads else track["sight"]
    _, track["manoeuvre"], surprise = likelihood(track, stamp, miss, noise)
    share = min(max(1 / (track["sightings"] + 4), abs(stamp - track["updated"]) / NOISE_TIME), 0.2)
    track["position"] = predicted(track, stamp)
    for axis, along in enumerate((track["sight"], 1j * track["sight"])):
        a, b, c = _spread(track, STEADY + track["manoeuvre"] * (MANOEUVRE - STEADY), axis, stamp)
        r, step = noise[axis], dot(miss, along) / (a + noise[axis])
        track["position"] += scaled(along, a * step)
        track["velocity"] += scaled(along, b * step)
        for k, left in enumerate((a * r, b * r, c * (a + r) - b * b)):
            track["covariance"][axis, k] = surprise * left / (a + r)
        if leads:
            error = min((r * step) ** 2 + min(track["covariance"][axis, 0], r), 9 * r)
            track["variances"][axis] = r = max(r + share * (error - r), LEAST_NOISE**2)
            sensor["variances"][axis] *= (r / sensor["variances"][axis]) ** SENSOR_STEP
    track["updated"] = stamp
    if track["sightings"] > 1:  # However wild an innovation, it moves their median by one step.
        step = max(0.4 / math.sqrt(track["sightings"]), 0.05)
        track["noise"] *= math.exp(step if length(miss) > 2 * track["noise"] else -step)
        track["noise"] = min(max(track["noise"], LEAST_NOISE), MOST_NOISE)
        sensor["noise"] += SENSOR_STEP * (track["noise"] - sensor["noise"])


@helper
def _spread(track: Struct, push: float, axis: int, stamp: float) -> tuple[float, float, float]:
    """The predicted variance of the position, its covariance with the velocity, and that one's."""
    p, t = track["covariance"][axis], stamp - track["updated"]
    push *= abs(t)
    return p[0] + t * (2 * p[1] + t * (p[2] + push / 3)), p[1] + t * (p[2] + push / 2), p[2] + push
