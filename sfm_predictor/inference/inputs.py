"""The inputs of the three networks: a list of names for each, and what fills it.

A complex input is a vector along and across the person's heading, which training mirrors. All are
scaled to lie within about ±3. Weights list the names that they were trained on, and give any other
no weight. So add names freely, but never change what one means.
"""

import math
from collections.abc import Iterator

import numpy as np

from sfm_predictor.base.arrays import Floats, Struct, Structs, Vectors
from sfm_predictor.base.jit import helper, kernel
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
from sfm_predictor.papers.crowd import NOBODY
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.settings.fitted import Strengths
from sfm_predictor.tracking.person import RESIDUALS, STRIDE, STRIDES

NUMBER, VECTOR = np.float32, np.complex64
TERMS = len(Strengths._fields)

# Of a person's own track, for the networks of the velocity and of the modes.
TRACK_INPUTS = np.dtype(
    [
        ("speed", NUMBER),
        ("log_speed", NUMBER),
        ("running", NUMBER),
        ("jitter", NUMBER),
        ("zigzag", NUMBER),
        ("just_seen", NUMBER),
        ("age", NUMBER),
        ("period", NUMBER),
        ("noise", NUMBER),
        ("has_velocity", NUMBER),
        ("recent_scatter", NUMBER),
        ("scatter", NUMBER),
        ("velocity", VECTOR),
        ("residuals", VECTOR, (RESIDUALS,)),
    ]
)

# Of a person and one neighbour, for the network of the intentions.
PAIR_INPUTS = np.dtype(
    [
        ("distance", NUMBER),
        ("time_to_closest", NUMBER),
        ("closest_distance", NUMBER),
        ("relative_speed", NUMBER),
        ("mean_relative_speed", NUMBER),
        ("speed", NUMBER),
        ("other_speed", NUMBER),
        ("jitter", NUMBER),
        ("other_jitter", NUMBER),
        ("age", NUMBER),
        ("other_age", NUMBER),
        ("candidate_share", NUMBER),
        ("has_side", NUMBER),
        ("crowding", NUMBER),
        ("other_is_robot", NUMBER),
        ("offset", VECTOR),
        ("closest_offset", VECTOR),
        ("relative_velocity", VECTOR),
        ("mean_relative_velocity", VECTOR),
        ("other_velocity", VECTOR),
        ("final_offset", VECTOR),
        ("acceleration", VECTOR),
        ("other_acceleration", VECTOR),
    ]
)

# Of a person's plan and intentions, for the network of the modes.
PLAN_INPUTS = np.dtype(
    [
        ("follows", NUMBER),
        ("avoids", NUMBER),
        ("candidate_share", NUMBER),
        ("candidate_scatter_along", NUMBER),
        ("candidate_scatter_across", NUMBER),
        ("known_and_open", NUMBER),
        ("unsteadiness", NUMBER),
        ("strengths", NUMBER, (TERMS,)),
        ("cluster_shares", NUMBER, (CLUSTERS,)),
        ("changes", VECTOR, (3,)),
        # At two knots: the best plan less a straight line, and then each cluster.
        ("offsets", VECTOR, (2, 1 + CLUSTERS)),
        # These fade to 0 for a robot that is out of the way.
        ("robot_in_the_way", NUMBER),
        ("robot_offset", VECTOR),
        ("robot_velocity", VECTOR),
    ]
)


def _names(inputs: np.dtype) -> Iterator[str]:
    for name in inputs.names or ():
        axes = (".along", ".across") if inputs[name].base == VECTOR else ("",)
        for index in np.ndindex(inputs[name].shape):
            yield from (".".join([name, *map(str, index)]) + axis for axis in axes)


INPUTS = {
    "velocity": (*_names(TRACK_INPUTS),),
    "intentions": (*_names(PAIR_INPUTS),),
    "modes": (*_names(TRACK_INPUTS), *_names(PLAN_INPUTS)),
}


def as_matrix(inputs: Structs) -> Floats:
    return np.ndarray((inputs.size, inputs.itemsize // 4), NUMBER, inputs)


def track_inputs(people: Structs) -> Structs:
    inputs = np.zeros(len(people), TRACK_INPUTS)
    _describe_tracks(people, inputs)
    return inputs


def pair_inputs(context: Context, plans: Plans, pairs: Structs) -> Floats:
    inputs = np.zeros(pairs.shape, PAIR_INPUTS)
    _describe_pairs(context.people, context.track_inputs, plans.best, plans.support, pairs, inputs)
    return as_matrix(inputs)


def mode_inputs(context: Context, plans: Plans, intentions: Intentions) -> Floats:
    inputs = np.zeros(len(plans.best), PLAN_INPUTS)
    of_intentions = intentions.probabilities, intentions.strengths, intentions.changes
    _describe_plans(context.people, *plans[1:], *of_intentions, intentions.encounters, inputs)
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
def sureness(miss: float) -> float:
    """From -1 for a clear miss to the right, to 1 for one to the left. 10 cm is a toss-up."""
    return miss / math.sqrt(miss * miss + 0.01)


@kernel
def _describe_pairs(
    people: Structs, own: Structs, best: Vectors, support: Structs, pairs: Structs, inputs: Structs
) -> None:
    for i in range(len(people)):
        person, crowding = people[i], -1.0
        local = person["heading"].conjugate()
        for k in range(pairs.shape[1]):
            crowding += (pairs[i, k]["other"] != NOBODY) / (1 + pairs[i, k]["distance"])
        for k in range(pairs.shape[1]):
            pair, row = pairs[i, k], inputs[i, k]
            j, drift = pair["other"], 0j
            if j == NOBODY:
                continue
            for stride in range(STRIDES):
                drift += people[j]["strides"][stride] - person["strides"][stride]
            drift = scaled(local * drift, 1 / STRIDES)
            offset = scaled(local * pair["toward"], pair["distance"])
            its = scaled(local * best[j, SOON], 1 / KNOTS[SOON])
            relative = its - scaled(local * best[i, SOON], 1 / KNOTS[SOON])
            closest = offset + scaled(relative, max(pair["until"], 0.0))
            row["distance"] = _size(offset, 1.0)
            row["time_to_closest"] = _squashed(pair["until"], 1.0)
            row["closest_distance"] = _size(closest, 0.5)
            row["relative_speed"] = _size(relative, 0.3)
            row["mean_relative_speed"] = _size(drift, 0.3)
            row["speed"], row["other_speed"] = own[i]["speed"], own[j]["speed"]
            row["jitter"], row["other_jitter"] = own[i]["jitter"], own[j]["jitter"]
            row["age"], row["other_age"] = own[i]["age"], own[j]["age"]
            row["candidate_share"] = 2 * support[i]["share"]
            row["has_side"] = 3 * abs(sureness(pair["miss"])) - 2
            row["crowding"] = crowding
            row["other_is_robot"] = 2 * people[j]["is_robot"]
            row["offset"] = _vector(offset, 1.0)
            row["closest_offset"] = _vector(closest, 0.5)
            row["relative_velocity"] = _vector(relative, 0.3)
            row["mean_relative_velocity"] = _vector(drift, 0.3)
            row["other_velocity"] = _vector(its, 1.0)
            final = offset + local * (best[j, REFERENCE] - best[i, REFERENCE])
            row["final_offset"] = _vector(final, 1.5)
            row["acceleration"] = _vector(local * _acceleration(person), 0.2)
            row["other_acceleration"] = _vector(local * _acceleration(people[j]), 0.2)


@kernel
def _describe_plans(
    people: Structs,
    best: Vectors,
    clusters: Vectors,
    supports: Structs,
    probabilities: Floats,
    strengths: Floats,
    changes: Vectors,
    encounters: Structs,
    inputs: Structs,
) -> None:
    for n in range(len(people)):
        person, support, row = people[n], supports[n], inputs[n]
        local = person["heading"].conjugate()
        row["follows"], row["avoids"] = 2 * probabilities[n, FOLLOW], 2 * probabilities[n, AVOID]
        row["candidate_share"] = 2 * support["share"]
        row["candidate_scatter_along"] = _squashed(support["scatter"].real, 0.5)
        row["candidate_scatter_across"] = _squashed(support["scatter"].imag, 0.5)
        row["known_and_open"] = support["familiarity"] - 2 * (1 - support["free_share"])
        row["unsteadiness"] = support["unsteadiness"]
        for term in range(TERMS):
            row["strengths"][term] = _squashed(strengths[n, term], 0.1)
        for one in range(CLUSTERS):
            row["cluster_shares"][one] = 2 * math.sqrt(support["cluster_shares"][one])
        for one in range(3):
            row["changes"][one] = _vector(local * changes[n, one], 0.1)
        for at, k in enumerate((MIDWAY, REFERENCE)):
            bend, small = (
                best[n, k] - KNOTS[k] * person["velocity"],
                0.2 * KNOTS[k] * person["pace"],
            )
            for one in range(1 + CLUSTERS):
                offset = clusters[n, one - 1, k] if one else bend
                row["offsets"][at, one] = _vector(local * offset, small)
        robot = encounters[n]
        row["robot_in_the_way"] = 2 * robot["in_the_way"]
        row["robot_offset"] = robot["in_the_way"] * _vector(local * robot["robot_offset"], 1.0)
        row["robot_velocity"] = robot["in_the_way"] * _vector(local * robot["robot_move"], 1.0)
