"""Forecasts by the papers' own rules and forces: the engine walks each best path.

The other modes and the uncertainty are those of the default stages, round that path.
"""

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Vectors
from sfm_predictor.base.neighbours import NOBODY
from sfm_predictor.base.vectors import as_points, as_vectors
from sfm_predictor.forecast import AVOID, FOLLOW, INTENTIONS
from sfm_predictor.inference.intentions.stage import estimate_intentions
from sfm_predictor.inference.model import Clock, Model
from sfm_predictor.inference.modes import propose_modes
from sfm_predictor.inference.plan.stage import make_plans
from sfm_predictor.inference.records import Context, Plans
from sfm_predictor.inference.rollout.stage import finished, lay_out
from sfm_predictor.inference.rollout.walls import keep_within_walls
from sfm_predictor.inference.stages import Stages
from sfm_predictor.inference.uncertainty import find_uncertainty
from sfm_predictor.papers.anticipation import make_way
from sfm_predictor.papers.crowd import NO_GOAL, crowd_at
from sfm_predictor.papers.engine import Engine
from sfm_predictor.papers.herding import Choices
from sfm_predictor.scene.memory import KNOTS, STILL_SPEED
from sfm_predictor.scene.robot import BERTH, Robot
from sfm_predictor.settings.presets import Constants

# Seconds. Repulsion by distance, subgoals and lanes need this step.
FINE_STEP = 0.05
# Seconds between decisions, and with the fine step.
DECISION_PERIOD, FINE_DECISION_PERIOD = 0.8, 0.2


def needs_the_engine(constants: Constants) -> bool:
    pushes = constants.repulsion + constants.wall_repulsion + constants.stiffness
    decides = constants.lanes or constants.commitment or not constants.estimated
    return bool(pushes or constants.friction or decides)


def run_papers(
    model: Model, context: Context, robot: Robot | None = None, plans: Plans | None = None
) -> Stages:
    constants, people, times = model.constants, context.people, model.clock.times
    if constants.repulsion or constants.lanes or (constants.subgoals and not constants.estimated):
        model = model._replace(clock=Clock.of(times[0], len(times), FINE_STEP))
    last_stride = people["strides"][:, :1] * KNOTS[: len(model.clock.to_places)]
    plans = plans or make_plans(model, context, None if constants.gait else last_stride)
    # Either the network steers, or the engine does by Tamura's rule.
    estimated = constants.subgoals * bool(constants.estimated)
    by_network = model._replace(constants=constants._replace(subgoals=estimated))
    intentions = estimate_intentions(by_network, context, plans, robot if estimated else None)
    model = model._replace(constants=constants._replace(subgoals=constants.subgoals - estimated))
    modes = propose_modes(model, context, plans, intentions)
    paths, sides = lay_out(model, intentions, modes), np.zeros(len(people), int)
    velocities = (
        _velocities(model, modes.plans[:, 0]) + np.diff(intentions.steering) / model.clock.dt
    )
    if not estimated:
        engine = _engine_for(model, context, plans, people["expected"], velocities[:, 0])
        chances, other, sides = _intentions_by_rule(engine)
        intentions = intentions._replace(probabilities=chances, other=other)
    engine = _engine_for(model, context, plans, paths[:, 0, 0], velocities[:, 0])
    best = _walk(engine, velocities, model.clock.dt, robot)
    paths = keep_within_walls(paths + (best - paths[:, 0])[:, None], context.walls)
    paths[:, 0], sides = best, sides[:, None].repeat(paths.shape[1], 1)
    rollout = finished(model, context, modes, paths, sides, intentions.probabilities)
    spread = find_uncertainty(context, modes, times)
    return Stages(context, plans, intentions, modes, rollout, spread)


def _velocities(model: Model, plans: Vectors) -> Vectors:
    """The planned velocity in each step. Where a halted follower looks rests on its last bits."""
    return as_vectors((np.diff(model.clock.to_places) / model.clock.dt).T @ as_points(plans))


def _intentions_by_rule(engine: Engine) -> tuple[Floats, Ints, Ints]:
    """Each intention's probability, which is 0 or 1, whom each attends to, and on which side."""
    engine.decide(name_intentions=True)
    behaviours, crowd = engine.behaviours(), engine.crowd
    heeds = (behaviours == FOLLOW) | (behaviours == AVOID)
    chances = np.eye(len(INTENTIONS))[behaviours]
    return chances, np.where(heeds, crowd["target"], NOBODY), heeds * crowd["side"]


def _walk(engine: Engine, velocities: Vectors, dt: float, robot: Robot | None) -> Vectors:
    """Where the engine takes people who mean to walk at those velocities."""
    crowd, horizon = engine.crowd, engine.constants.anticipation_time
    walked = [crowd["position"].copy()]
    for step, planned in enumerate(velocities.T):
        if step % round(engine.period / dt) == 0:
            engine.decide()
        if robot:
            now, soon = robot.at(dt * np.array([step, step + 1]))[0]
            make_way(crowd, now, (soon - now) / dt, robot.radius + BERTH, robot.reaction, horizon)
        engine.step(dt, planned)
        walked.append(crowd["position"].copy())
    return np.transpose(walked)


def _engine_for(
    model: Model, context: Context, plans: Plans, places: Vectors, velocities: Vectors
) -> Engine:
    """An engine whose people are setting off from those places."""
    people, constants, dt = context.people, model.constants, model.clock.dt
    crowd, chances, choices = crowd_at(places, constants), plans.destinations, None
    crowd["speed"], crowd["group"] = people["speed"], context.groups
    crowd["plan"] = crowd["velocity"] = velocities
    if constants.commitment and chances.size:  # as in the papers, each walker has one destination
        decided = (chances.sum(axis=1) > 0.5) & (people["speed"] > STILL_SPEED)
        crowd["goal"] = np.where(decided, chances.argmax(axis=1), NO_GOAL)
        choices = Choices(chances.copy(), context.companion[:, None].copy())
    every = max(round((FINE_DECISION_PERIOD if dt < FINE_STEP + 1e-6 else DECISION_PERIOD) / dt), 1)
    return Engine(crowd, constants, context.walls, context.goals.routes, every * dt, choices)
