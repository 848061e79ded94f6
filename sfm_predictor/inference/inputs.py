"""The inputs of the three networks: a list of names for each, and what fills it.

A complex input is a vector along and across the person's heading, which training mirrors. All are
scaled to lie within about ±3. Weights list the names that they were trained on, and give any other
no weight. So add names freely, but never change what one means.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Struct, Structs, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.neighbours import NOBODY
from sfm_predictor.base.vectors import length, scaled
from sfm_predictor.forecast import AVOID, FOLLOW
from sfm_predictor.inference.records import (
    CLUSTERS,
    MIDWAY,
    REFERENCE,
    SOON,
    Context,
    Intentions,
    Plans,
)
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.settings.fitted import Strengths
from sfm_predictor.tracking.person import RESIDUALS, STRIDE, STRIDES

TERMS = len(Strengths._fields)


def _fields(numbers: str, vectors: str, *more: Any) -> np.dtype:
    singles = [(one, "f4") for one in numbers.split()] + [(one, "c8") for one in vectors.split()]
    return np.dtype([*singles, *more])


# Of a person's own track, for the networks of the velocity and of the modes.
TRACK_INPUTS = _fields(
    "speed log_speed running jitter zigzag just_seen age period noise has_velocity "
    "recent_scatter scatter",
    "velocity",
    ("residuals", "c8", (RESIDUALS,)),
)
# Of a person and one neighbour, for the network of the intentions.
PAIR_INPUTS = _fields(
    "distance time_to_closest closest_distance relative_speed mean_relative_speed speed "
    "other_speed jitter other_jitter age other_age candidate_share has_side crowding "
    "other_is_robot",
    "offset closest_offset relative_velocity mean_relative_velocity other_velocity final_offset "
    "acceleration other_acceleration",
)
# Of a person's plan and intentions, for the network of the modes.
PLAN_INPUTS = _fields(
    "follows avoids candidate_share candidate_scatter_along candidate_scatter_across "
    "known_and_open unsteadiness robot_in_the_way",
    "robot_offset robot_velocity",
    ("strengths", "f4", (TERMS,)),
    ("cluster_shares", "f4", (CLUSTERS,)),
    ("changes", "c8", (3,)),
    # At two knots: the best plan less a straight line, and then each cluster.
    ("offsets", "c8", (2, 1 + CLUSTERS)),
)


def _names(inputs: np.dtype) -> Iterator[str]:
    for name in inputs.names or ():
        axes = (".along", ".across") if inputs[name].base.kind == "c" else ("",)
        for index in np.ndindex(inputs[name].shape):
            yield from (".".join([name, *map(str, index)]) + axis for axis in axes)


INPUTS = {
    "velocity": (*_names(TRACK_INPUTS),),
    "intentions": (*_names(PAIR_INPUTS),),
    "modes": (*_names(TRACK_INPUTS), *_names(PLAN_INPUTS)),
}


def as_matrix(inputs: Structs) -> Floats:
    return np.ndarray((inputs.size, inputs.itemsize // 4), np.float32, inputs)


def track_inputs(people: Structs) -> Structs:
    inputs = np.zeros(len(people), TRACK_INPUTS)
    _describe_tracks(people, inputs)
    return inputs


def pair_inputs(
    people: Structs, tracks: Structs, plans: Vectors, support: Structs, others: Ints, pairs: Structs
) -> Floats:
    """The first three arguments have rows for any robots, after the people's."""
    inputs = np.zeros(others.shape, PAIR_INPUTS)
    _describe_pairs(people, tracks, plans, support, others, pairs, inputs)
    return as_matrix(inputs).reshape(*inputs.shape, -1)


def mode_inputs(context: Context, plans: Plans, intentions: Intentions) -> Floats:
    inputs = np.zeros(len(plans.best), PLAN_INPUTS)
    _describe_plans(context.people, plans, intentions, inputs)
    return np.concatenate([as_matrix(context.track_inputs), as_matrix(inputs)], axis=1)


@helper
def _squashed(value: float, small: float) -> float:
    """Like a logarithm with a sign, and cheaper: from -2 to 2, and steepest below `small`."""
    size = abs(value)
    return value * (2 * size + 9 * small) / ((size + small) * (size + 8 * small))


@helper
def _vector(value: complex, small: float) -> complex:
    return complex(1.5 * _squashed(value.real, small), 1.5 * _squashed(value.imag, small))


@helper
def _size(value: complex, small: float) -> float:
    return 2 * _squashed(length(value), small) - 2


@helper
def _level(value: float, usual: float) -> float:
    return math.log(min(value / usual, 15.0) + 0.04) / 1.5


@kernel
def _describe_tracks(people: Structs, inputs: Structs) -> None:
    for n in range(len(people)):
        person, row = people[n], inputs[n]
        pace, age = person["pace"], min(person["age"], STRIDES * STRIDE)
        row["speed"] = person["speed"] / pace - 1
        row["log_speed"] = -math.log(person["speed"] / pace + 0.02) / 2
        row["running"] = min(pace - 1, 1.0)
        row["jitter"] = _level(person["jitter"] / pace, 0.1)
        row["zigzag"] = person["zigzag"]
        row["just_seen"] = 2 * math.exp(-age / 0.3)
        row["age"] = 2 - age / 1.4
        row["period"] = math.log(min(max(person["period"], 0.06), 1.0) / 0.2)
        row["noise"] = _level(person["noise"], 0.04)
        row["has_velocity"] = not math.isnan(person["reported"]["velocity"].real)
        row["recent_scatter"] = _level(person["recent_scatter"], 0.02)
        row["scatter"] = _level(person["scatter"], 0.02)
        row["velocity"] = _vector(complex(person["speed"]), 0.1 * pace)
        for k in range(RESIDUALS):
            row["residuals"][k] = _vector(person["residuals"][k], 0.1 * pace)


@helper
def _acceleration(person: Struct) -> complex:
    strides = person["strides"]
    return strides[0] - scaled(strides[1] + strides[2], 0.5)


@helper
def mean_velocity(person: Struct) -> complex:
    total = 0j
    for stride in person["strides"]:
        total += stride
    return scaled(total, 1 / STRIDES)


@kernel
def _describe_pairs(
    people: Structs,
    tracks: Structs,
    plans: Vectors,
    support: Structs,
    others: Ints,
    pairs: Structs,
    inputs: Structs,
) -> None:
    for i in range(len(inputs)):
        person, local, crowding = people[i], people[i]["heading"].conjugate(), 0.0
        for k in range(others.shape[1]):  # the robot comes last, and crowds nobody
            row, j, other = inputs[i, k], others[i, k], people[others[i, k]]
            if j == NOBODY:
                continue
            offset = local * (other["expected"] - person["expected"])
            drift = local * (mean_velocity(other) - mean_velocity(person))
            its = scaled(local * plans[j, SOON], 1 / KNOTS[SOON])
            relative = its - scaled(local * plans[i, SOON], 1 / KNOTS[SOON])
            closest = offset + scaled(relative, max(pairs[i, k]["until"], 0.0))
            crowding = crowding * (not other["is_robot"]) + 1 / (1 + length(offset))
            for earlier in range(k if other["is_robot"] else 0, k + 1):
                inputs[i, earlier]["crowding"] = crowding - 1
            row["distance"], row["offset"] = _size(offset, 1.0), _vector(offset, 1.0)
            row["time_to_closest"] = _squashed(pairs[i, k]["until"], 1.0)
            row["closest_distance"] = _size(closest, 0.5)
            row["closest_offset"] = _vector(closest, 0.5)
            row["relative_speed"] = _size(relative, 0.3)
            row["relative_velocity"] = _vector(relative, 0.3)
            row["mean_relative_speed"] = _size(drift, 0.3)
            row["mean_relative_velocity"] = _vector(drift, 0.3)
            row["speed"], row["other_speed"] = tracks[i]["speed"], tracks[j]["speed"]
            row["jitter"], row["other_jitter"] = tracks[i]["jitter"], tracks[j]["jitter"]
            row["age"], row["other_age"] = tracks[i]["age"], tracks[j]["age"]
            row["candidate_share"] = 2 * support[i]["share"]
            row["has_side"], row["other_is_robot"] = (
                3 * abs(pairs[i, k]["side"]) - 2,
                2 * other["is_robot"],
            )
            row["other_velocity"] = _vector(its, 1.0)
            final = offset + local * (plans[j, REFERENCE] - plans[i, REFERENCE])
            row["final_offset"] = _vector(final, 1.5)
            row["acceleration"] = _vector(local * _acceleration(person), 0.2)
            row["other_acceleration"] = _vector(local * _acceleration(other), 0.2)


@kernel
def _describe_plans(people: Structs, plans: Plans, intended: Intentions, inputs: Structs) -> None:
    for n, person in enumerate(people):
        support, chances, row = plans.support[n], intended.probabilities[n], inputs[n]
        local, in_the_way = person["heading"].conjugate(), intended.in_the_way[n]
        row["follows"], row["avoids"] = 2 * chances[FOLLOW], 2 * chances[AVOID]
        row["candidate_share"] = 2 * support["share"]
        row["candidate_scatter_along"] = _squashed(support["scatter"].real, 0.5)
        row["candidate_scatter_across"] = _squashed(support["scatter"].imag, 0.5)
        row["known_and_open"] = support["familiarity"] - 2 * support["blocked"]
        row["unsteadiness"] = support["unsteadiness"]
        for term in range(TERMS):
            row["strengths"][term] = _squashed(intended.strengths[n, term], 0.1)
        for one in range(CLUSTERS):
            row["cluster_shares"][one] = 2 * math.sqrt(support["cluster_shares"][one])
        for one in range(3):
            row["changes"][one] = _vector(local * intended.changes[n, one], 0.1)
        for at, k in enumerate((MIDWAY, REFERENCE)):
            bend = plans.best[n, k] - KNOTS[k] * person["velocity"]
            for one in range(1 + CLUSTERS):
                offset = plans.clusters[n, one - 1, k] if one else bend
                row["offsets"][at, one] = _vector(local * offset, 0.2 * KNOTS[k] * person["pace"])
        row["robot_in_the_way"] = 2 * in_the_way
        row["robot_offset"] = in_the_way * _vector(local * intended.robot[n, 0], 1.0)
        row["robot_velocity"] = in_the_way * _vector(local * intended.robot[n, 1], 1.0)
