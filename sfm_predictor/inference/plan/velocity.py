"""A person's own motion, carried on: their velocity, corrected by how it has been changing.

A network gives the correction. `calibrate` adds one that is linear, the gait, to suit a site.
"""

import numpy as np

from sfm_predictor.base.arrays import Floats, Structs, Vectors
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.network import run
from sfm_predictor.base.vectors import as_points, as_vectors, dot, length, scaled, unit
from sfm_predictor.inference.inputs import as_matrix, mean_velocity
from sfm_predictor.inference.model import Model
from sfm_predictor.inference.records import Context
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.tracking.person import RESIDUALS, STRIDE

# A correction has a part that lasts and one that dies away. The network's has a third, which is
# over within a stride.
GAIT_COURSES = np.stack([KNOTS, 1.5 * (1 - np.exp(-KNOTS / 1.5))])
NETWORK_COURSES = np.stack([KNOTS / 2, 1 - np.exp(-KNOTS / 1.5), 1 - np.exp(-KNOTS / 0.3)]) / 4
# m/s by which new tracks' velocities scatter, along a true heading and across it.
FIRST_SPREADS = np.array([0.7, 0.25])


def extrapolate(model: Model, context: Context) -> Vectors:
    """Each person's own motion as a plan."""
    people, fitted, knots = context.people, model.fitted, len(model.clock.to_places)
    plans, weight = np.zeros((len(people), knots), complex), model.constants.gait
    if fitted.gait.any():
        amounts = np.einsum("nta,act->nca", as_points(gait_terms(people)), weight * fitted.gait)
        plans += as_vectors(amounts) @ GAIT_COURSES[:, :knots]
    shares = run(model.weights.velocity, as_matrix(context.track_inputs))
    _carry_on(people, shares, weight * fitted.refinement, plans)
    return _as_facing(people, plans) if people["facing"]["believed"].any() else plans


@kernel
def _carry_on(people: Structs, shares: Floats, weight: float, plans: Vectors) -> None:
    """The network weighs the track's own vectors, so that a straight walk stays straight."""
    for n, person in enumerate(people):
        for course in range(len(NETWORK_COURSES)):
            change = 0j
            for k in range(1 + RESIDUALS):
                at = 2 * (course * (1 + RESIDUALS) + k)
                vector = person["residuals"][k - 1] if k else complex(person["speed"])
                change += complex(shares[n, at] * vector.real, shares[n, at + 1] * vector.imag)
            for k in range(plans.shape[1]):
                plans[n, k] += scaled(change, weight * NETWORK_COURSES[course, k])
        # A slowing, carried on, would end in walking backward. It ends in a halt.
        mean, furthest = mean_velocity(person), 0.0
        forward = unit(person["velocity"] + scaled(mean, 0.25)) if length(mean) > 0.05 else 0j
        for k in range(plans.shape[1]):
            place = scaled(person["velocity"], KNOTS[k]) + person["heading"] * plans[n, k]
            furthest = max(dot(place, forward), furthest)
            plans[n, k] = place + scaled(forward, furthest - dot(place, forward))


def gait_terms(people: Structs) -> Vectors:
    """The velocity and its changes, each under each level of jitter, speed, age and rate."""
    strides, speed, noise = people["strides"].T, people["speed"], np.log(people["jitter"] + 0.02)
    by_speed = [np.interp(speed, [0, 0.25, 0.7, 1.4], level) for level in np.eye(4)[:3]]
    conditions = [
        *(np.interp(noise, np.log([0.03, 0.08, 0.2, 0.6]), level) for level in np.eye(4)),
        *by_speed,
        *(by_speed * (noise.clip(max=0) + 2)),
        people["zigzag"],
        np.exp(-people["age"] / 0.8),
        (people["period"] / STRIDE - 1).clip(0, 1.5),
    ]
    recent, early = strides[2:4].mean(axis=0), strides[4:].mean(axis=0)
    vectors = people["velocity"], strides[0] - strides[1], strides[1] - recent, recent - early
    terms = (np.array(vectors) * people["heading"].conj())[:, None] * conditions
    latest = people["residuals"][:, 0] / (1 + (people["jitter"] / 0.2) ** 2)
    return np.vstack([terms.reshape(-1, len(people)), latest, latest * speed.clip(max=1)]).T


def _as_facing(people: Structs, plans: Vectors) -> Vectors:
    """A heading stands in for the velocity, as far as the track is too short to show its own."""
    facing, doubt = people["facing"][:, None], 2 * people["noise"][:, None] ** 2
    span = np.maximum(people["age"], STRIDE * np.isfinite(people["reported"]["velocity"]))
    shares = doubt / (doubt + np.outer(span, FIRST_SPREADS) ** 2)
    local = plans * np.exp(-1j * np.angle(facing["believed"]))
    lack = as_points(facing["speed"] * KNOTS[: plans.shape[1]] - local)
    return plans + as_vectors(shares[:, None] * lack) * facing["believed"]
