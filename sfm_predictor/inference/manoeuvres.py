"""Names each mode by what the person does in it."""

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs, Vectors
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.vectors import squared
from sfm_predictor.forecast import AVOID, FOLLOW, MANOEUVRES
from sfm_predictor.inference.records import LEFT, NEITHER, REFERENCE, Intentions
from sfm_predictor.papers.crowd import NOBODY, STANDING_SPEED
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


def name_modes(
    people: Structs, plans: Vectors, taken: Floats, sides: Ints, intentions: Intentions
) -> Ints:
    """N, K, as indices into `MANOEUVRES`. `taken` are the metres that each follows a cluster."""
    names, whom = np.empty(sides.shape, int), (intentions.other, intentions.encounters)
    _name_all(people, plans, taken, sides, intentions.probabilities, *whom, names)
    return names


@kernel
def _name_all(
    people: Structs,
    plans: Vectors,
    taken: Floats,
    sides: Ints,
    chances: Floats,
    other: Ints,
    encounters: Structs,
    names: Ints,
) -> None:
    last_leg = KNOTS[REFERENCE] - KNOTS[REFERENCE - 1]
    for n in range(len(people)):
        speed, local = people[n]["speed"], people[n]["heading"].conjugate()
        following = other[n] != NOBODY and chances[n, FOLLOW] > chances[n, AVOID]
        for mode in range(names.shape[1]):
            end = plans[n, mode, REFERENCE]
            apart = local * (end - plans[n, 0, REFERENCE])
            if speed < STANDING_SPEED:
                name = SET_OFF if squared(end) > SETTING_OFF**2 else STAY
            elif squared(end - plans[n, mode, REFERENCE - 1]) < (STOPPED * speed * last_leg) ** 2:
                name = STOP
            elif taken[n, mode] > ELSEWHERE and squared(apart) > ELSEWHERE**2:
                name = ANOTHER_WAY
            elif sides[n, mode] != NEITHER:
                name = PASS_LEFT if sides[n, mode] == LEFT else PASS_RIGHT
            elif following:
                name = FALL_IN_BEHIND
            elif squared(apart) < NOTICED**2:
                name = KEEP_ON
            elif abs(apart.imag) > abs(apart.real):
                name = BEAR_LEFT if apart.imag > 0 else BEAR_RIGHT
            else:
                name = SPEED_UP if apart.real > 0 else SLOW_DOWN
            names[n, mode] = name
        if encounters[n]["makes_way"] and names.shape[1] > 1:
            names[n, -1] = KEEP_ON if speed > STANDING_SPEED else STAY
