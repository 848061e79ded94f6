"""The third stage: alternatives to the best plan, with their probabilities and variances.

A network places them: to either side, slower, faster, and toward the clusters of other candidates.
"""

import math

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Structs, Vectors
from sfm_predictor.base.jit import any_int, helper, kernel
from sfm_predictor.base.network import run
from sfm_predictor.base.vectors import length, scaled, squared
from sfm_predictor.inference.inputs import mode_inputs
from sfm_predictor.inference.model import Model, path_matrix
from sfm_predictor.inference.records import CLUSTERS, REFERENCE, Context, Intentions, Modes, Plans
from sfm_predictor.inference.rollout.walls import keep_within_walls
from sfm_predictor.scene.memory import KNOTS

# The network has a head for each of these counts. For any other, modes are merged.
FEW, MANY = 6, 20
# Only where the uncertainty is scaled to less than this do the modes draw together.
STEADY = 0.7
# The weight of the mode in which someone does not make way for the robot.
UNYIELDING = 0.1
# With a robot in the way the widths grow by this times the square of its next move in metres, which
# suits meetings that were left out of a fit.
ROBOT_MARGIN = 0.4
# The bounds on those outputs that are logarithms.
LOG_LIMITS = -8, 3


def course(times: Floats, power: float) -> Floats:
    """A power of time up to the reference, and its tangent after."""
    share = times / KNOTS[REFERENCE]
    return np.minimum(share, 1) ** power + power * np.maximum(share - 1, 0)


# A mode strays from the best plan steadily, and more so early or late.
STRAYING = np.stack([course(KNOTS, 1.35), 0.3 * KNOTS * np.exp(-KNOTS / 1.2), course(KNOTS, 2.2)])
STRAYING[2] -= STRAYING[0]


def propose_modes(model: Model, context: Context, plans: Plans, intentions: Intentions) -> Modes:
    people, weights = context.people, model.weights
    count = MANY if model.modes > FEW else FEW if model.modes else 1
    shape = len(people), count
    modes = Modes(
        plans=plans.best[:, None].repeat(count, 1),
        weights=np.ones(shape),
        variances=np.zeros((*shape, 7)),
        detours=np.zeros(shape),
        starts=people["position"][:, None].repeat(count, 1),
    )
    if model.modes:
        network = weights.modes + (weights.few_modes if count == FEW else weights.many_modes)
        outputs = run(network, mode_inputs(context, plans, intentions))
        margins = 1 + ROBOT_MARGIN * intentions.in_the_way * np.abs(intentions.robot[:, 1]) ** 2
        raised = np.exp(outputs.clip(*LOG_LIMITS))
        _place(people, context.log_scales, plans.clusters, margins, outputs, raised, modes)
        if model.modes < count or intentions.makes_way.any():
            _thin_out(people, intentions.makes_way, model.modes, modes)
            modes = Modes(*(np.ascontiguousarray(part[:, : model.modes]) for part in modes))
    return _caught_up(context, modes)


@kernel
def _place(
    people: Structs,
    log_scales: Floats,
    clusters: Vectors,
    margins: Floats,
    outputs: Floats,
    raised: Floats,
    modes: Modes,
) -> None:
    """The outputs are a scale, and then for each mode: its log odds, how far it takes a cluster,
    three ways of straying on each axis, and seven widths. Many modes have a factor each instead,
    on widths that come last. `raised` are their exponentials.
    """
    count = modes.weights.shape[1]
    for n, person in enumerate(people):
        log_scale, row, total = log_scales[n, 1], outputs[n], 0.0
        scale = person["pace"] * math.exp(log_scale)
        size = scaled(person["heading"], min(scale / STEADY, person["pace"]) * raised[n, 0])
        for mode in range(count):
            at, cluster = 1 + mode * (15 if count == FEW else 9), clusters[n, (mode - 1) % CLUSTERS]
            # Where the uncertainty is scaled up, the unlikely modes gain too.
            odds = math.exp(np.float32(min(row[at] / (1 + max(log_scale, 0.0)), 50.0)))
            modes.weights[n, mode], total = odds, total + odds
            first, factor = (at + 8, 1.0) if count == FEW else (len(row) - 7, raised[n, at + 8])
            for part in range(7):
                width = scale * margins[n] * factor * raised[n, first + part]
                modes.variances[n, mode, part] = width * width
            if mode:
                takes = 1 / (1.0 + math.exp(-row[at + 1]))
                modes.detours[n, mode] = takes * length(cluster[REFERENCE])
                for k in range(len(cluster)):
                    stray = 0j
                    for way in range(3):
                        share = STRAYING[way, k]
                        stray += complex(share * row[at + 2 + way], share * row[at + 5 + way])
                    modes.plans[n, mode, k] += size * stray + scaled(cluster[k], takes)
        for mode in range(count):
            modes.weights[n, mode] /= total


@kernel
def _thin_out(people: Structs, makes_way: Bools, count: int, modes: Modes) -> None:
    """Leaves `count` modes. For whoever makes way for the robot, the last is one that does not."""
    for n, person in enumerate(people):
        ends, weights = modes.plans[n, :, REFERENCE], modes.weights[n]
        local, unyielding = person["heading"].conjugate(), makes_way[n] and count > 1
        for last in range(len(weights) - 1, count - unyielding - 1, -1):
            # The mode that is missed least joins its nearest, as variance.
            goes, stays, least = last, 0, math.inf
            for a in range(1, last + 1):
                for b in range(last + 1):
                    loss = weights[a] * squared(ends[a] - ends[b])
                    if a != b and loss < least:
                        goes, stays, least = a, b, loss
            weights[stays] += weights[goes]
            apart, spread = (ends[goes] - ends[stays]) * local, modes.variances[n]
            along, across = apart.real**2 / 2, apart.imag**2 / 2
            for part, more in enumerate((0.0, 0.0, along, along, 0.0, across, across)):
                change = spread[goes, part] + more - spread[stays, part]
                spread[stays, part] += weights[goes] / weights[stays] * change
            _copy(modes, n, last, goes)
        if unyielding:
            _copy(modes, n, any_int(0), count - 1)
            for mode in range(count):
                weights[mode] = (
                    UNYIELDING if mode == count - 1 else weights[mode] * (1 - UNYIELDING)
                )


@helper
def _copy(modes: Modes, n: int, mode: int, to: int) -> None:
    modes.weights[n, to], modes.detours[n, to] = modes.weights[n, mode], modes.detours[n, mode]
    for part in range(modes.variances.shape[2]):
        modes.variances[n, to, part] = modes.variances[n, mode, part]
    for k in range(modes.plans.shape[2]):
        modes.plans[n, to, k] = modes.plans[n, mode, k]


def _caught_up(context: Context, modes: Modes) -> Modes:
    """Plans are made from each person's last sighting. This walks them on to the present."""
    if len(rows := context.people["unseen"].nonzero()[0]):
        unseen, knots = context.people["unseen"][rows, None], modes.plans.shape[2]
        steps = 12 if len(context.walls.pieces) else 1  # enough to follow a wall round a corner
        times = unseen * np.minimum(np.arange(1 + steps + knots) / steps, 1)
        times[:, -knots:] += KNOTS[:knots]
        places = modes.plans[rows] @ path_matrix(times, knots).swapaxes(1, 2)
        walked = modes.starts[rows, :, None] + places[..., :-knots]
        modes.plans[rows] = places[..., -knots:] - places[..., -knots - 1, None]
        modes.starts[rows] = keep_within_walls(walked, context.walls)[..., -1]
    return modes
