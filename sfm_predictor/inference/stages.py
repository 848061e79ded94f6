"""The forecast, stage by stage. Each takes the records of those before it, and changes none."""

from typing import NamedTuple

from sfm_predictor.inference.intentions import estimate_intentions
from sfm_predictor.inference.model import Model
from sfm_predictor.inference.modes import propose_modes
from sfm_predictor.inference.plan.stage import make_plans
from sfm_predictor.inference.records import Context, Intentions, Modes, Plans, Rollout, Uncertainty
from sfm_predictor.inference.rollout import roll_out
from sfm_predictor.inference.uncertainty import find_uncertainty
from sfm_predictor.model.robot import Robot


class Stages(NamedTuple):
    context: Context
    plans: Plans
    intentions: Intentions
    modes: Modes
    rollout: Rollout
    uncertainty: Uncertainty


def run_stages(model: Model, context: Context, robot: Robot | None = None) -> Stages:
    plans = make_plans(model, context)
    intentions = estimate_intentions(model, context, plans)
    modes = propose_modes(model, context, plans, intentions)
    rollout = roll_out(model, context, plans, intentions, modes, robot)
    uncertainty = find_uncertainty(model, context, modes)
    return Stages(context, plans, intentions, modes, rollout, uncertainty)


def with_robot(model: Model, done: Stages, robot: Robot | None) -> Stages:
    """Another forecast of the same frame. Only the rollout depends on the robot."""
    if robot is done.rollout.robot:
        return done
    context, plans, intentions, modes, *_ = done
    return done._replace(rollout=roll_out(model, context, plans, intentions, modes, robot))
