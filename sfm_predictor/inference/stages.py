"""The forecast, stage by stage. Each takes the records of those before it, and changes none."""

from typing import NamedTuple

from sfm_predictor.base.parallel import replaced, taken
from sfm_predictor.inference.intentions import estimate_intentions
from sfm_predictor.inference.model import Model
from sfm_predictor.inference.modes import propose_modes
from sfm_predictor.inference.plan.stage import make_plans
from sfm_predictor.inference.records import Context, Intentions, Modes, Plans, Rollout, Uncertainty
from sfm_predictor.inference.robot import heed_robot
from sfm_predictor.inference.rollout import roll_out
from sfm_predictor.inference.uncertainty import find_uncertainty
from sfm_predictor.scene.robot import Robot


class Stages(NamedTuple):
    context: Context
    plans: Plans
    among_people: Intentions  # as if there were no robot
    intentions: Intentions
    modes: Modes
    rollout: Rollout
    uncertainty: Uncertainty


def run_stages(
    model: Model, context: Context, robot: Robot | None = None, done: Stages | None = None
) -> Stages:
    """`done` is an earlier forecast of this frame, from which all that still holds is taken."""
    plans = done.plans if done else make_plans(model, context)
    among_people = done.among_people if done else estimate_intentions(model, context, plans)
    intentions = heed_robot(model, context, plans, among_people, robot)
    if done:
        modes = _revised_modes(model, done, intentions)
    else:
        modes = propose_modes(model, context, plans, intentions)
    rollout = roll_out(model, context, plans, intentions, modes, robot)
    same = done if done and done.modes is modes else None
    uncertainty = same.uncertainty if same else find_uncertainty(model, context, modes)
    return Stages(context, plans, among_people, intentions, modes, rollout, uncertainty)


def _revised_modes(model: Model, done: Stages, intentions: Intentions) -> Modes:
    """They differ only for those who are near the robot, in either forecast."""
    near = done.intentions.encounters["in_the_way"] + intentions.encounters["in_the_way"]
    if not len(rows := near.nonzero()[0]):
        return done.modes
    context = done.context._replace(  # the modes read nothing else of each person
        people=done.context.people.take(rows),
        track_inputs=done.context.track_inputs.take(rows),
        log_scales=done.context.log_scales.take(rows, 0),
    )
    theirs = context, taken(done.plans, rows), taken(intentions, rows)
    return replaced(done.modes, rows, propose_modes(model, *theirs))
