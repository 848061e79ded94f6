"""The forecast, stage by stage. Each takes the records of those before it, and changes none."""

from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.vectors import as_points
from sfm_predictor.forecast import AVOID, FOLLOW, INTENTIONS, THE_ROBOT, PersonId
from sfm_predictor.inference.intentions.stage import estimate_intentions
from sfm_predictor.inference.model import Model
from sfm_predictor.inference.modes import propose_modes
from sfm_predictor.inference.plan.stage import make_plans
from sfm_predictor.inference.records import Context, Intentions, Modes, Plans, Rollout
from sfm_predictor.inference.rollout.stage import roll_out
from sfm_predictor.inference.uncertainty import find_uncertainty
from sfm_predictor.scene.robot import Robot


class Stages(NamedTuple):
    context: Context
    plans: Plans
    intentions: Intentions
    modes: Modes
    rollout: Rollout
    covariances: Floats  # N, K, T, 2, 2

    def futures(self, ids: tuple[PersonId, ...]) -> dict[str, Any]:
        """The fields of a `Forecast` that the stages give."""
        context, plans, intentions, modes, rollout, covariances = self
        paths, likeliest = as_points(rollout.paths), rollout.probabilities.argmax(axis=1)
        whom, others = (*ids, THE_ROBOT, None), np.where(likeliest >= FOLLOW, intentions.other, -1)
        sides = rollout.sides[:, 0] * (likeliest == AVOID)
        return {
            "positions": context.to_output.apply(as_points(modes.starts[:, 0])),
            "path": paths[:, 0],
            "modes": paths,
            "weights": modes.weights,
            "covariances": covariances,
            "destination_probabilities": plans.destinations,
            "intentions": tuple([INTENTIONS[one] for one in likeliest.tolist()]),
            "groups": context.groups,
            "intention_probabilities": rollout.probabilities,
            "attends_to": tuple([whom[row] for row in others.tolist()]),
            "sides": tuple([("", "left", "right")[side] for side in sides.tolist()]),
            "manoeuvres": rollout.manoeuvres,
        }


def run_stages(
    model: Model, context: Context, robot: Robot | None = None, plans: Plans | None = None
) -> Stages:
    """Plans do not depend on the robot, so an earlier forecast of the frame may give its own."""
    plans = plans or make_plans(model, context)
    intentions = estimate_intentions(model, context, plans, robot)
    modes = propose_modes(model, context, plans, intentions)
    rollout = roll_out(model, context, intentions, modes, robot)
    covariances = find_uncertainty(context, modes, model.clock.times)
    return Stages(context, plans, intentions, modes, rollout, covariances)
