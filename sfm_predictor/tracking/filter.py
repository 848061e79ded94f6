"""A Kalman filter of someone who keeps on or manoeuvres, whose two models merge at each update.

As in radar, its axes are along and across the sensor's line of sight, and are kept apart. Its
innovations follow Student's t, whose heavy tails let it take in a surprise.
"""

import math

from sfm_predictor.base.arrays import Struct
from sfm_predictor.base.jit import helper
from sfm_predictor.base.vectors import dot, scaled

# The density of each model's acceleration, in m²/s³, and the usual chance of a manoeuvre.
STEADY, MANOEUVRE, USUAL_CHANCE = 0.15, 4.0, 0.1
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
def likelihood(
    track: Struct, stamp: float, miss: complex, noise: Noise
) -> tuple[float, float, float]:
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
def update(track: Struct, stamp: float, miss: complex, noise: Noise) -> None:
    _, track["manoeuvre"], surprise = likelihood(track, stamp, miss, noise)
    push, track["position"] = (
        STEADY + track["manoeuvre"] * (MANOEUVRE - STEADY),
        predicted(track, stamp),
    )
    for axis, unit in enumerate((track["sight"], 1j * track["sight"])):
        (a, b, c), p = _spread(track, push, axis, stamp), track["covariance"][axis]
        both = a + noise[axis]
        step = scaled(unit, dot(miss, unit) / both)
        track["position"] += scaled(step, a)
        track["velocity"] += scaled(step, b)
        p[0], p[1], p[2] = (
            surprise * (a - a * a / both),
            surprise * (b - a * b / both),
            surprise * (c - b * b / both),
        )
    track["updated"] = stamp


@helper
def _spread(track: Struct, push: float, axis: int, stamp: float) -> tuple[float, float, float]:
    """The predicted variance of the position, its covariance with the velocity, and that one's."""
    p, t = track["covariance"][axis], stamp - track["updated"]
    push *= abs(t)
    return p[0] + t * (2 * p[1] + t * (p[2] + push / 3)), p[1] + t * (p[2] + push / 2), p[2] + push
