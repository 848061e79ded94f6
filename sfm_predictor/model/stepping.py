"""One step of time, for simulations and forecasts alike."""

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import inlined
from sfm_predictor.model.anticipation import anticipate_people, anticipate_walls
from sfm_predictor.model.crowd import Crowd
from sfm_predictor.model.forces import repel_people, repel_walls, touch
from sfm_predictor.model.integration import accelerate, move
from sfm_predictor.model.neighbours import Neighbours
from sfm_predictor.scene.walls import Walls
from sfm_predictor.settings.presets import Constants


@inlined
def step(
    crowd: Crowd,
    plan: Floats,
    near: Neighbours,
    attended: Ints | None,
    walls: Walls,
    constants: Constants,
    dt: float,
    anticipated: bool,
) -> None:
    """Sum the forces on the present state, then move everyone at once.

    With None for `attended`, the papers' forces are off, and numba does not compile them.
    `anticipated` says that the forces already hold the anticipation of people.
    """
    has_walls = len(walls.pieces) > 0
    if attended is not None:
        if constants.repulsion:
            repel_people(crowd, near, attended, constants)
        if constants.wall_repulsion and has_walls:
            repel_walls(crowd, walls, constants)
        if constants.stiffness or constants.friction:
            touch(crowd, near, walls, constants, dt)
    if constants.anticipation:
        if not anticipated:
            anticipate_people(crowd, near, constants, 1.0, 1.0)
        if has_walls:
            anticipate_walls(crowd, walls, constants.anticipation)
    accelerate(crowd, plan, constants.speed_limit, dt)
    move(crowd, walls, dt)
