"""Forecasts by the papers' own rules and forces, which the simulation's engine runs."""

import numpy as np

from sfm_predictor.base.arrays import Floats, Vectors
from sfm_predictor.base.vectors import as_points, as_vectors
from sfm_predictor.forecast import AVOID, FOLLOW
from sfm_predictor.inference.model import FINE_TIME_STEP, Model, steers_by_rule
from sfm_predictor.inference.plan.destinations import DECIDED_SPEED
from sfm_predictor.inference.records import Context, Intentions, Modes, Plans
from sfm_predictor.papers.anticipation import make_way
from sfm_predictor.papers.crowd import NO_GOAL, NOBODY, Crowd
from sfm_predictor.papers.engine import Engine
from sfm_predictor.papers.herding import Choices
from sfm_predictor.scene.robot import Robot
from sfm_predictor.settings.presets import Constants

# Seconds between decisions, and with the fine time step.
DECISION_PERIOD, FINE_DECISION_PERIOD = 0.8, 0.2


def needs_the_engine(constants: Constants) -> bool:
    pushes = constants.repulsion + constants.wall_repulsion + constants.stiffness
    decides = constants.lanes or constants.commitment or steers_by_rule(constants)
    return bool(pushes or constants.friction or decides)


def _velocities(model: Model, plans: Vectors) -> Vectors:
    return as_vectors(model.clock.to_velocities.T @ as_points(plans))


def intentions_by_rule(model: Model, context: Context, plans: Plans) -> Intentions:
    """Tamura's rule is sure of each intention."""
    velocities = _velocities(model, plans.best)
    engine, _ = _engine_for(
        model, context, plans.destinations, context.people["expected"], velocities[:, 0]
    )
    engine.decide(name_intentions=True)
    behaviours, out = engine.behaviours(), Intentions.blank(*velocities.shape)
    heeds = (behaviours == FOLLOW) | (behaviours == AVOID)
    out.probabilities[np.arange(len(heeds)), behaviours] = 1
    out.side[:] = heeds * engine.intentions.side
    return out._replace(other=np.where(heeds, engine.intentions.target, NOBODY))


def walk_in_the_engine(
    model: Model,
    context: Context,
    chances: Floats,
    intentions: Intentions,
    modes: Modes,
    robot: Robot | None,
) -> Vectors:
    """N, K, steps. Other modes keep their offsets from the best path."""
    paths = _velocities(model, modes.plans)
    dt = model.clock.dt
    engine, every = _engine_for(model, context, chances, modes.starts[:, 0], paths[:, 0, 0])
    crowd, best = engine.crowd, np.empty_like(paths[:, 0])
    for step in range(paths.shape[2]):
        if step % every == 0:
            engine.decide()
        crowd.acceleration[:] = as_points(intentions.steering[:, step] / crowd.relaxation)
        if robot:
            now, soon = as_points(robot.at(dt * np.array([step, step + 1])))
            make_way(crowd, now, (soon - now) / dt, robot.gap, robot.reaction, model.constants)
        engine.step(dt, as_points(paths[:, 0, step]))
        best[:, step] = as_vectors(crowd.position)
    unpushed = modes.starts[..., None] + dt * paths.cumsum(axis=2)
    return best[:, None] + (unpushed - unpushed[:, :1])


def _engine_for(
    model: Model, context: Context, chances: Floats, positions: Vectors, velocities: Vectors
) -> tuple[Engine, int]:
    """With the steps between its decisions."""
    people, constants, dt = context.people, model.constants, model.clock.dt
    constants = constants._replace(subgoals=constants.subgoals * steers_by_rule(constants))
    crowd, choices = Crowd.at(as_points(positions.copy()), constants), None
    crowd.speed[:], crowd.group[:] = people["speed"], context.groups
    if constants.commitment and chances.size:  # as in the papers, each walker has one destination
        decided = (chances.sum(axis=1) > 0.5) & (people["speed"] > DECIDED_SPEED)
        crowd.goal[:] = np.where(decided, chances.argmax(axis=1), NO_GOAL)
        influence = np.full(len(chances), constants.influence)
        choices = Choices.of(chances.copy(), influence, context.companion[:, None].copy())
    period = FINE_DECISION_PERIOD if dt < FINE_TIME_STEP + 1e-6 else DECISION_PERIOD
    every = max(round(period / dt), 1)
    engine = Engine(crowd, constants, context.walls, context.goals.routes, every * dt, choices)
    crowd.plan[:] = crowd.velocity[:] = as_points(velocities)
    return engine, every
