"""Names each mode by what the person does in it."""

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.vectors import squared
from sfm_predictor.forecast import FOLLOW, STANDING_SPEED, Manoeuvre
from sfm_predictor.inference.records import REFERENCE, Modes
from sfm_predictor.scene.memory import KNOTS

# Metres at the reference: a lesser difference has no name, and a greater one can be another way.
NOTICED, ELSEWHERE = 0.15, 1.5
# Someone standing has set off after this many metres. A walker has stopped below this much of
# their speed.
SETTING_OFF, STOPPED = 0.7, 0.3


def name_modes(people: Structs, modes: Modes, sides: Ints, intentions: Floats) -> Ints:
    """An index into `MANOEUVRES` for each mode."""
    _name(people, modes, sides, intentions.argmax(axis=1), names := np.empty(sides.shape, int))
    return names


@kernel
def _name(people: Structs, modes: Modes, sides: Ints, intentions: Ints, names: Ints) -> None:
    last_leg = KNOTS[REFERENCE] - KNOTS[REFERENCE - 1]
    for n, person in enumerate(people):
        for mode, plan in enumerate(modes.plans[n]):
            end, speed = plan[REFERENCE], person["speed"]
            apart = (end - modes.plans[n, 0, REFERENCE]) * person["heading"].conjugate()
            if speed < STANDING_SPEED:
                name = Manoeuvre.SET_OFF if squared(end) > SETTING_OFF**2 else Manoeuvre.STAY
            elif squared(end - plan[REFERENCE - 1]) < (STOPPED * speed * last_leg) ** 2:
                name = Manoeuvre.STOP
            elif modes.detours[n, mode] > ELSEWHERE and squared(apart) > ELSEWHERE**2:
                name = Manoeuvre.ANOTHER_WAY
            elif sides[n, mode]:
                name = Manoeuvre.PASS_LEFT if sides[n, mode] > 0 else Manoeuvre.PASS_RIGHT
            elif intentions[n] == FOLLOW:
                name = Manoeuvre.FALL_IN_BEHIND
            elif squared(apart) < NOTICED**2:
                name = Manoeuvre.KEEP_ON
            elif abs(apart.imag) > abs(apart.real):
                name = Manoeuvre.BEAR_LEFT if apart.imag > 0 else Manoeuvre.BEAR_RIGHT
            else:
                name = Manoeuvre.SPEED_UP if apart.real > 0 else Manoeuvre.SLOW_DOWN
            names[n, mode] = name.value
