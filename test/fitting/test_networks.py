"""Training and forecasting compute the same thing."""

import numpy as np
import pytest

pytest.importorskip("torch")

from sfm_predictor.base.vectors import as_points
from sfm_predictor.evaluation.robot_track import RobotTrack
from sfm_predictor.fitting.examples import FITTED, collect, planned, walked
from sfm_predictor.fitting.networks import intentions, modes, velocity
from sfm_predictor.fitting.networks.optimiser import batch_of, mirrored, module_of
from sfm_predictor.fitting.networks.tables import COLUMNS, TIMES
from sfm_predictor.fitting.simulated import simulated
from sfm_predictor.inference import modes as stage
from sfm_predictor.inference import robot as heeding
from sfm_predictor.inference import uncertainty
from sfm_predictor.inference.model import Model, path_matrix
from sfm_predictor.inference.modes import FEW, MANY, propose_modes
from sfm_predictor.inference.neighbours import REACH
from sfm_predictor.inference.plan.velocity import extrapolate
from sfm_predictor.papers.crowd import NOBODY
from sfm_predictor.scene.scene import Scene


@pytest.fixture(scope="module")
def lobby():
    recorded, times = simulated("lobby", 3).with_noise(0.02).between(10, 30), np.arange(40.0)
    middle = np.concatenate([one.positions for one in recorded.observations]).mean(axis=0)
    robot = np.column_stack([times, middle + np.outer(times - 20, [0.4, 0.1])])
    return recorded._replace(robot=RobotTrack(robot))


@pytest.fixture(scope="module")
def examples(lobby):
    return collect(lobby, most=400)


@pytest.fixture(scope="module")
def model():
    return Model.of(FITTED)


def test_the_correction_of_the_velocity(model, examples):
    context = examples.all_at_once()
    change = extrapolate(model, context) - extrapolate(model.with_fitted(refinement=0.0), context)
    forecast = as_points(change / context.people["heading"][:, None] @ path_matrix(TIMES).T)
    batch = batch_of([velocity.table_of(model, examples)])
    trained = velocity.corrections(module_of(model.weights.velocity), batch)
    assert np.abs(forecast).max() > 0.1
    assert trained.detach().numpy() == pytest.approx(forecast, abs=1e-4)


def test_the_effect_of_the_intentions(model, examples, monkeypatch):
    # That the reaction to a robot fades with the room left is not trained.
    monkeypatch.setattr(heeding, "ON_COURSE", REACH - 1e-9)
    monkeypatch.setattr(heeding, "OUT_OF_THE_WAY", REACH)
    model = model._replace(constants=model.constants._replace(anticipation=0.0))
    context, plans = examples.all_at_once(), planned(model, examples)
    alone = model._replace(constants=model.constants._replace(subgoals=0.0))
    robots = examples.robots_at_once()
    paths, found = walked(model, context, plans, robots)
    moved = paths - walked(alone, context, plans, robots)[0]
    assert np.count_nonzero(found.encounters["in_the_way"]) > 50
    batch = batch_of([intentions.table_of(examples, plans)])
    outputs = module_of(model.weights.intentions)(batch["inputs"])
    trained = intentions.Response(model)(intentions.amounts_of(outputs, batch), batch)
    assert np.abs(moved[:, COLUMNS]).max() > 0.3
    # Training has no knots beyond 4.8 s, which bend a spline a little before that.
    assert trained.detach().numpy() == pytest.approx(
        as_points(moved[:, COLUMNS]), rel=0.01, abs=0.01
    )


def test_those_who_pass_wide_of_the_robot_are_trained_on_in_full(model, examples):
    context, plans = examples.all_at_once(), planned(model, examples)
    near = heeding.with_the_robot(context, plans, examples.robots_at_once(), 5.0)
    wide = near.rows[near.closest > heeding.ON_COURSE]
    assert np.count_nonzero(near.closest > heeding.OUT_OF_THE_WAY) > 50
    assert (intentions.table_of(examples, plans)["present"][wide, -1] == 1).all()


@pytest.mark.parametrize("count", [FEW, MANY])
def test_the_modes_and_their_uncertainty(model, examples, count, monkeypatch):
    context, plans = examples.all_at_once(), planned(model, examples)
    batch = batch_of([modes.table_of(model, examples, plans)])
    head = model.weights.few_modes if count == FEW else model.weights.many_modes
    trained = modes.mixture_of(module_of(model.weights.modes + head)(batch["inputs"]), count, batch)

    # The top speed, the least noise and the margin for a new site are not trained.
    robots = modes.robots_shown(examples)
    people, (_, found) = context.people, walked(model, context, plans, robots)
    # Nor are the mode that ignores the robot, and the weight that each side of a pass is given.
    found.encounters["makes_way"], found.other[:] = False, NOBODY
    people["top_speed"], people["noise"], people["unseen"] = np.inf, 0, 0
    monkeypatch.setattr(stage, "ROBOT_MARGIN", 0)
    forecast = propose_modes(model._replace(modes=count), context, plans, found)
    offsets = (forecast.plans - plans.best[:, None]) / people["heading"][:, None, None]
    offsets = as_points(offsets @ path_matrix(modes.FAR_TIMES).T)
    people["heading"] = 1
    covariances = uncertainty.covariances_at(modes.FAR_TIMES, people, context.log_scales, forecast)
    margins = np.interp(modes.FAR_TIMES, uncertainty.MARGIN_TIMES, uncertainty.MARGINS)

    assert trained.log_weights.exp().detach().numpy() == pytest.approx(forecast.weights, abs=1e-4)
    for axis in range(2):
        assert trained.offsets[axis].detach().numpy() == pytest.approx(offsets[..., axis], abs=1e-3)
        assert trained.variances[axis].detach().numpy() == pytest.approx(
            covariances[..., axis, axis] / margins**2, rel=1e-3, abs=2e-5
        )


def test_mirrored_inputs_are_those_of_a_mirrored_recording(model, lobby):
    def inputs_of(recorded, sign):
        examples = collect(recorded._replace(scene=Scene()), most=400, memory=False)
        plans = planned(model.with_fitted(refinement=0.0), examples)
        tables = {
            "velocity": velocity.table_of(model, examples),
            "intentions": intentions.table_of(examples, plans),
        }
        batches = {name: batch_of([table]) for name, table in tables.items()}
        return [
            mirrored(one | {"signs": sign * one["signs"]}, name) for name, one in batches.items()
        ]

    frames = [
        type(one).of(one.stamp, one.ids, one.positions * [1, -1]) for one in lobby.observations
    ]
    other = lobby._replace(observations=frames, robot=RobotTrack(lobby.robot.rows * [1, 1, -1]))
    pairs = zip(inputs_of(lobby, -1), inputs_of(other, 1), strict=True)
    for flipped, seen in pairs:
        assert flipped.numpy() == pytest.approx(seen.numpy(), abs=1e-3)
