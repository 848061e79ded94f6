"""A change to the stages that the weights were not trained for shows here. Then run `make fit`."""

import numpy as np
import pytest

from sfm_predictor import Config
from sfm_predictor.evaluation.metrics import evaluate
from sfm_predictor.evaluation.moments import Protocol
from sfm_predictor.fitting.degrading import Tracker, degraded
from sfm_predictor.fitting.simulated import simulated

# The error of the best path and of the nearest of 20 modes, and the share in the 90 % region.
SCORES = {"clean": (0.388, 0.175, 0.903), "tracked": (0.448, 0.214, 0.907)}


@pytest.mark.parametrize("kind", SCORES)
def test_they_reach_their_score_on_a_simulation_that_they_have_not_seen(kind):
    recorded = simulated("lobby", 7)
    if kind == "tracked":
        recorded = degraded(recorded, Tracker(10, 0.05), np.random.default_rng(0), 60)
    figures = evaluate(recorded, Config(step=0.4, modes=20), Protocol()).summary()
    ade, min_ade, inside = SCORES[kind]
    assert figures["ade"] < 1.02 * ade
    assert figures["min_ade"] < 1.02 * min_ade
    assert figures["inside_90"] == pytest.approx(inside, abs=0.02)
