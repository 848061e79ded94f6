"""Runs the engine forward over a forecast's horizon."""

import math

import numpy as np

from sfm_predictor.arrays import Floats, Ints
from sfm_predictor.model.crowd import Crowd
from sfm_predictor.model.engine import Engine
from sfm_predictor.presets import Constants
from sfm_predictor.scene.routes import Routes
from sfm_predictor.scene.walls import Walls

DECISION_PERIOD = 0.4
TIME_STEP = 0.2
# Repulsion by distance changes within centimetres.
STIFF_TIME_STEP = 0.05


def roll_out(
    crowd: Crowd, constants: Constants, walls: Walls, routes: Routes, times: Floats
) -> tuple[Floats, Ints]:
    """Positions as N, F, T, 2, and what each person is doing at the start."""
    longest = STIFF_TIME_STEP if constants.repulsion else TIME_STEP
    substeps = math.ceil(times[0] / longest - 1e-6)
    dt = float(times[0] / substeps)
    engine = Engine(crowd, constants, walls, routes, DECISION_PERIOD)
    engine.decide(name_intentions=True)
    behaviours = engine.behaviours()
    paths = np.empty((len(times), *crowd.position.shape))
    for step in range(len(times) * substeps):
        if step and step % max(round(DECISION_PERIOD / dt), 1) == 0:
            engine.decide()
        engine.step(dt)
        paths[step // substeps] = crowd.position
    return np.ascontiguousarray(paths.transpose(1, 3, 0, 2)), behaviours
