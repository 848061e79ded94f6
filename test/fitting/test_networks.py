"""Training and forecasting compute the same thing."""

import numpy as np
import pytest

pytest.importorskip("torch")

import torch

from sfm_predictor.base.neighbours import NOBODY
from sfm_predictor.base.vectors import as_points
from sfm_predictor.fitting.examples import FITTED, NOWHERE, collect, planned, walked
from sfm_predictor.fitting.networks import intentions, modes, velocity
from sfm_predictor.fitting.networks.optimiser import batch_of, mirrored, module_of, tensor
from sfm_predictor.fitting.networks.tables import COLUMNS, TIMES
from sfm_predictor.fitting.simulated import simulated
from sfm_predictor.inference import modes as stage
from sfm_predictor.inference import uncertainty
from sfm_predictor.inference.intentions.stage import STRONGEST, UNITS, estimate_intentions
from sfm_predictor.inference.model import Clock, Model, path_matrix
from sfm_predictor.inference.modes import FEW, MANY, propose_modes
from sfm_predictor.inference.plan.velocity import extrapolate
from sfm_predictor.scene.robot import RobotTrack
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
    context, _ = examples.all_at_once()
    context.people["strides"] = 0  # or a plan is kept from turning back, which is not trained
    change = extrapolate(model, context) - extrapolate(model.with_fitted(refinement=0.0), context)
    forecast = change / context.people["heading"][:, None] @ path_matrix(TIMES).T
    batch = batch_of([velocity.table_of(model, examples)])
    trained = velocity.corrections(module_of(model.weights.velocity), batch)
    assert np.abs(forecast).max() > 0.1
    assert trained.detach().numpy() == pytest.approx(forecast, abs=1e-4)


def test_the_effect_of_the_intentions(model, examples):
    (context, robot), plans = examples.all_at_once(), planned(model, examples)
    # Training has no knots beyond 4.8 s.
    near, shorter = model._replace(clock=Clock.of(0.4, 12)), plans.best[:, :5].copy()
    found = estimate_intentions(near, context, plans._replace(best=shorter), robot)
    moved = found.steering[:, 2::2][:, COLUMNS]
    assert np.count_nonzero(found.in_the_way) > 20
    batch = batch_of([intentions.table_of(examples, plans)])
    amounts = torch.nn.functional.softplus(module_of(model.weights.intentions)(batch["inputs"]))
    strengths = (tensor(UNITS) * amounts[..., :5]).minimum(tensor(STRONGEST))
    strengths, response = strengths * batch["heeded"][..., None], intentions.response_of(model)
    trained = intentions.steering_of(strengths, batch, response)
    assert np.abs(moved).max() > 0.3
    assert trained.detach().numpy() == pytest.approx(moved, abs=1e-3)


def test_with_no_robot_a_stranger_stands_in_for_one_and_is_then_no_neighbour(model, lobby):
    examples = collect(lobby._replace(robot=RobotTrack(np.zeros((0, 3)))), most=400)
    plans, (whole, _) = planned(model, examples), examples.all_at_once()
    context, robot, moves = examples.with_stand_ins(plans)
    rows, columns = np.nonzero(context.nearest != whole.nearest)
    others = whole.nearest[rows, columns]
    assert 10 < len(rows) < len(examples.frames) / 2
    assert (context.nearest[rows, columns] == NOBODY).all()
    assert (whole.groups[others] != whole.groups[rows]).all()
    assert robot.paths[rows, 0] == pytest.approx(whole.people["expected"][others])
    assert np.array_equal(moves[rows], examples.futures[others], equal_nan=True)


@pytest.mark.parametrize("count", [FEW, MANY])
def test_the_modes_and_their_uncertainty(model, examples, count, monkeypatch):
    (context, robot), plans = examples.all_at_once(), planned(model, examples)
    batch = batch_of([modes.table_of(model, examples, plans)])
    head = model.weights.few_modes if count == FEW else model.weights.many_modes
    trained = modes.mixture_of(module_of(model.weights.modes + head)(batch["inputs"]), count, batch)

    # The least noise, the margins and the mode that ignores the robot are not trained.
    robot.paths[examples.frames % modes.UNTOLD_EVERY == 0] = NOWHERE
    people, (_, found) = context.people, walked(model, context, plans, robot)
    found.makes_way[:], people["noise"], people["unseen"] = False, 0, 0
    monkeypatch.setattr(stage, "ROBOT_MARGIN", 0)
    forecast = propose_modes(model._replace(modes=count), context, plans, found)
    offsets = (forecast.plans - plans.best[:, None]) / people["heading"][:, None, None]
    offsets = as_points(offsets @ path_matrix(modes.FAR_TIMES).T)
    people["heading"] = 1
    covariances = uncertainty.find_uncertainty(context, forecast, modes.FAR_TIMES)
    margins = np.interp(modes.FAR_TIMES, *uncertainty.MARGINS)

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
