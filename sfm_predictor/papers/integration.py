"""One step of time: the driving force, the speed limit and the move."""

import math

from sfm_predictor.base.arrays import Structs, Vectors
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.vectors import divided, scaled, squared
from sfm_predictor.scene.sliding import is_clear, slide_in_sight
from sfm_predictor.scene.walls import Walls

# Even someone who means to stand may step aside this fast.
SIDESTEP_SPEED = 0.6


@kernel
def accelerate(crowd: Structs, plans: Vectors, speed_limit: float, dt: float) -> None:
    """Relax toward the preferred velocity and add the other forces.

    A change of plan is taken up at once, since a plan is fitted to what people really did.
    """
    for i, one in enumerate(crowd):
        if one["present"] and not one["scripted"]:
            kept = math.exp(-dt / one["relaxation"])
            # The exact response to a force that is steady over the step.
            impulse = one["relaxation"] * (1 - kept)
            off = one["velocity"] - one["plan"] - one["steering"]
            velocity = one["steering"] + scaled(off, kept) + plans[i]
            velocity += scaled(one["acceleration"], impulse)
            own = max(one["speed"] ** 2, squared(plans[i]))
            square, limit = squared(velocity), max(speed_limit**2 * own, SIDESTEP_SPEED**2)
            one["velocity"] = scaled(velocity, math.sqrt(limit / square) if square > limit else 1.0)
        one["plan"], one["acceleration"] = plans[i], 0j


@kernel
def move(crowd: Structs, walls: Walls, dt: float) -> None:
    """Move everyone. Whatever the forces, nobody crosses a wall."""
    for one in crowd:
        if not one["present"]:
            continue
        at, step = one["position"], scaled(one["velocity"], dt)
        if one["scripted"] or is_clear(walls, at.real, at.imag, step.real, step.imag):
            one["position"] = at + step
        else:
            x, y = slide_in_sight(walls, at.real, at.imag, step.real, step.imag)
            one["position"], one["velocity"] = complex(x, y), divided(complex(x, y) - at, dt)
