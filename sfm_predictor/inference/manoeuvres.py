"""Names each mode by what the person does in it."""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import kernel, lean
from sfm_predictor.forecast import MANOEUVRES
from sfm_predictor.inference.modes import Modes
from sfm_predictor.inference.ways import REFERENCE
from sfm_predictor.model.engine import STANDING_SPEED
from sfm_predictor.model.passing import BEHIND, CLEAR, LEFT
from sfm_predictor.scene.memory import KNOTS

(
    KEEP_ON,
    STAY,
    PASS_LEFT,
    PASS_RIGHT,
    FALL_IN_BEHIND,
    STOP,
    SET_OFF,
    ANOTHER_WAY,
    BEAR_LEFT,
    BEAR_RIGHT,
    SLOW_DOWN,
    SPEED_UP,
) = range(len(MANOEUVRES))
# Metres at the reference: a lesser difference has no name, and a greater one can be another way.
NOTICED, ELSEWHERE = 0.15, 1.5
# Someone standing has set off after this many metres. A walker has stopped below this much of
# their speed.
SETTING_OFF, STOPPED = 0.7, 0.3


@kernel
def name_modes(modes: Modes, speed: Floats, choices: Ints) -> Ints:
    """N, K, as indices into `MANOEUVRES`. `choices` has the best path's first."""
    names = np.empty((len(speed), modes.weights.shape[1]), np.int64)
    for n in range(len(names)):
        for mode in range(names.shape[1]):
            names[n, mode] = _name(modes, n, mode, speed[n], choices[n, 1 + mode])
    return names


@lean
def _name(modes: Modes, n: int, mode: int, speed: float, choice: int) -> int:
    plans, k = modes.plans, REFERENCE
    x, y = plans[n, mode, k, 0], plans[n, mode, k, 1]
    if speed < STANDING_SPEED:
        return SET_OFF if x * x + y * y > SETTING_OFF**2 else STAY
    last_x, last_y = x - plans[n, mode, k - 1, 0], y - plans[n, mode, k - 1, 1]
    if math.sqrt(last_x**2 + last_y**2) < STOPPED * speed * (KNOTS[k] - KNOTS[k - 1]):
        return STOP
    along, across = x - plans[n, 0, k, 0], y - plans[n, 0, k, 1]
    apart = math.sqrt(along * along + across * across)
    if min(modes.taken[n, mode], apart) > ELSEWHERE:
        return ANOTHER_WAY
    if choice != CLEAR:
        return FALL_IN_BEHIND if choice == BEHIND else PASS_LEFT if choice == LEFT else PASS_RIGHT
    if apart < NOTICED:
        return KEEP_ON
    if abs(across) > abs(along):
        return BEAR_LEFT if across > 0 else BEAR_RIGHT
    return SPEED_UP if along > 0 else SLOW_DOWN
