"""The third stage: alternatives to the best plan, with their probabilities and variances.

A network places them: to either side, slower, faster, and toward the clusters of other candidates.
It knows of the people nearby only what the intentions make of them, so it can be run on a few.
"""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Structs, Vectors
from sfm_predictor.base.jit import any_int, helper, kernel
from sfm_predictor.base.network import run
from sfm_predictor.base.vectors import length, scaled, squared
from sfm_predictor.inference.hidden import catch_up
from sfm_predictor.inference.inputs import mode_inputs
from sfm_predictor.inference.manoeuvres import name_modes
from sfm_predictor.inference.model import Model, estimates_intentions
from sfm_predictor.inference.records import (
    CLUSTERS,
    REFERENCE,
    Context,
    Intentions,
    Modes,
    Plans,
)
from sfm_predictor.inference.sides import share_out_sides
from sfm_predictor.inference.walls import route_round_walls
from sfm_predictor.scene.memory import KNOTS

# The network has a head for each of these counts. For any other, modes are merged.
FEW, MANY = 6, 20
# Its outputs are a scale and then, for each mode: its log odds, how far it takes a cluster, how it
# strays on each axis, and its widths. Many modes have a factor each on widths that come last.
ODDS, TAKES, STRAYS, WIDTHS, WIDTH_COUNT = 0, 1, 2, 8, 7
# The bounds on those outputs that are logarithms.
LEAST_LOG, MOST_LOG = -8.0, 3.0
# Only where the uncertainty is scaled to less than this do the modes draw together.
STEADY = 0.7
# The weight of the mode in which someone does not make way for the robot.
UNYIELDING = 0.1
# With a robot in the way the widths grow by this share, which suits meetings left out of a fit.
ROBOT_MARGIN = 0.4


def course(times: Floats, power: float) -> Floats:
    """A power of time up to the reference, and its tangent after."""
    share = times / KNOTS[REFERENCE]
    return np.minimum(share, 1) ** power + power * np.maximum(share - 1, 0)


def straying(times: Floats) -> Floats:
    """T, 3: a mode strays steadily, and more so early or late."""
    steady = course(times, 1.35)
    return np.stack([steady, 0.3 * times * np.exp(-times / 1.2), course(times, 2.2) - steady], -1)


_STRAYING = straying(KNOTS)


def propose_modes(model: Model, context: Context, plans: Plans, intentions: Intentions) -> Modes:
    people = context.people
    if model.modes:
        head = model.weights.few_modes if model.modes <= FEW else model.weights.many_modes
        estimated = estimates_intentions(model.constants)  # the network knows no others
        told = intentions if estimated else Intentions.blank(len(people), 0)
        outputs = run(model.weights.modes + head, mode_inputs(context, plans, told))
        parts = unpack(outputs, FEW if model.modes <= FEW else MANY, context, plans)
    else:
        ones = np.ones((len(people), 1))
        parts = [plans.best[:, None].copy(), ones, np.zeros((*ones.shape, WIDTH_COUNT)), 0 * ones]
    _thin_out(people, intentions.encounters, max(model.modes, 1), ROBOT_MARGIN, *parts)
    if 0 < model.modes < parts[1].shape[1]:
        parts = [part[:, : model.modes].copy() for part in parts]
    placed, weights, variances, taken = parts
    if model.constants.foresight and len(context.walls.pieces):
        route_round_walls(placed, people, context.walls)
    starts = catch_up(people, placed, context.walls)
    sides = share_out_sides(model.constants, intentions, placed, weights)
    names = name_modes(people, placed, taken, sides, intentions)
    return Modes(placed, weights, variances, sides, names, starts)


def unpack(outputs: Floats, count: int, context: Context, plans: Plans) -> list[Floats]:
    """Plans, weights, variances, and the metres by which each mode follows a cluster."""
    shape = len(outputs), count
    parts = [
        np.empty((*shape, plans.best.shape[1]), complex),
        np.empty(shape),
        np.empty((*shape, WIDTH_COUNT)),
        np.empty(shape),
    ]
    _unpack(outputs, context.people, context.log_scales, plans.best, plans.clusters, *parts)
    return parts


@helper
def _raised(log: float) -> float:
    return math.exp(np.float32(min(max(log, LEAST_LOG), MOST_LOG)))


@kernel
def _unpack(
    outputs: Floats,
    people: Structs,
    log_scales: Floats,
    best: Vectors,
    clusters: Vectors,
    plans: Vectors,
    weights: Floats,
    variances: Floats,
    taken: Floats,
) -> None:
    count = weights.shape[1]
    each = WIDTHS + (WIDTH_COUNT if count == FEW else 1)
    for n in range(len(people)):
        pace, log_scale, total = people[n]["pace"], log_scales[n, 1], 0.0
        scale = pace * math.exp(log_scale)
        size = scaled(people[n]["heading"], min(scale / STEADY, pace) * _raised(outputs[n, 0]))
        # Where the uncertainty is scaled up, the unlikely modes gain too.
        tempering = 1 / (1 + max(log_scale, 0.0))
        for mode in range(count):
            at, cluster = 1 + mode * each, (mode + CLUSTERS - 1) % CLUSTERS
            weights[n, mode] = math.exp(np.float32(min(outputs[n, at + ODDS] * tempering, 50.0)))
            total += weights[n, mode]
            takes = 1 / (1 + math.exp(-outputs[n, at + TAKES])) if mode else 0.0
            taken[n, mode] = takes * length(clusters[n, cluster, REFERENCE])
            first, turn = at + STRAYS, size if mode else 0j
            steady = turn * complex(outputs[n, first], outputs[n, first + 3])
            early = turn * complex(outputs[n, first + 1], outputs[n, first + 4])
            late = turn * complex(outputs[n, first + 2], outputs[n, first + 5])
            for k in range(best.shape[1]):
                strays = scaled(steady, _STRAYING[k, 0]) + scaled(early, _STRAYING[k, 1])
                strays += scaled(late, _STRAYING[k, 2]) + scaled(clusters[n, cluster, k], takes)
                plans[n, mode, k] = best[n, k] + strays
            first = at + WIDTHS if count == FEW else 1 + count * each
            for part in range(WIDTH_COUNT if count == FEW or mode == 0 else 0):
                variances[n, mode, part] = (scale * _raised(outputs[n, first + part])) ** 2
        for mode in range(count - 1, -1, -1):
            weights[n, mode] /= total
            factor = _raised(outputs[n, 1 + mode * each + WIDTHS]) ** 2
            for part in range(WIDTH_COUNT if count == MANY else 0):
                variances[n, mode, part] = factor * variances[n, 0, part]


@kernel
def _thin_out(
    people: Structs,
    encounters: Structs,
    count: int,
    margin: float,
    plans: Vectors,
    weights: Floats,
    variances: Floats,
    taken: Floats,
) -> None:
    """To `count` modes. For whoever makes way for the robot, the last is then one that does not."""
    for n in range(len(people)):
        unyielding, robot = count > 1 and encounters[n]["makes_way"], encounters[n]["in_the_way"]
        for last in range(weights.shape[1] - 1, count - unyielding - 1, -1):
            gone = _merge(people[n]["heading"], plans[n], weights[n], variances[n], last)
            _copy(plans[n], weights[n], variances[n], taken[n], last, gone)
        if unyielding:
            _copy(plans[n], weights[n], variances[n], taken[n], any_int(0), count - 1)
            for mode in range(count):
                weights[n, mode] *= 1 - UNYIELDING
            weights[n, count - 1] = UNYIELDING
        for mode in range(count if robot else 0):
            for part in range(WIDTH_COUNT):
                variances[n, mode, part] *= (1 + margin * robot) ** 2


@helper
def _merge(heading: complex, plans: Vectors, weights: Floats, variances: Floats, last: int) -> int:
    """The mode that is missed least joins its nearest, as variance. Gives which that was."""
    goes, stays, least = last, 0, math.inf
    for a in range(1, last + 1):
        for b in range(last + 1):
            loss = weights[a] * squared(plans[a, REFERENCE] - plans[b, REFERENCE])
            if a != b and loss < least:
                goes, stays, least = a, b, loss
    share = weights[goes] / (weights[goes] + weights[stays])
    apart = (plans[goes, REFERENCE] - plans[stays, REFERENCE]) * heading.conjugate()
    along, across = apart.real**2 / 2, apart.imag**2 / 2
    weights[stays] += weights[goes]
    for part, more in enumerate((0.0, 0.0, along, along, 0.0, across, across)):
        variances[stays, part] += share * (variances[goes, part] + more - variances[stays, part])
    return goes


@helper
def _copy(
    plans: Vectors, weights: Floats, variances: Floats, taken: Floats, mode: int, to: int
) -> None:
    weights[to], taken[to] = weights[mode], taken[mode]
    for part in range(WIDTH_COUNT):
        variances[to, part] = variances[mode, part]
    for k in range(plans.shape[1]):
        plans[to, k] = plans[mode, k]
