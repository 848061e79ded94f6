"""The papers' forces. Each adds to the `acceleration`. docs/papers.md gives the equations."""

import math

from sfm_predictor.base.arrays import Floats, Struct, Structs
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.neighbours import Neighbours
from sfm_predictor.base.vectors import cross, divided, dot, scaled, squared
from sfm_predictor.papers.crowd import AT_REST
from sfm_predictor.scene.walls import Walls, nearest_wall, wall_near
from sfm_predictor.settings.presets import Constants


@helper
def _polar(vector: complex) -> tuple[float, complex]:
    """A vector's length and its direction, which is zero if it has none."""
    size = math.sqrt(squared(vector)) + 1e-12
    return size, divided(vector, size)


@helper
def _facing(one: Struct, constants: Constants) -> complex:
    """A unit vector, or zero for a person with no direction, who then sees all round."""
    by_goal = constants.view_follows_motion == 0 or squared(one["velocity"]) < AT_REST**2
    return _polar(one["plan"] + one["steering"] if by_goal else one["velocity"])[1]


@helper
def _sees(facing: complex, away: complex, cosine: float) -> bool:
    return -dot(facing, away) >= cosine * squared(facing) - 1e-9


@helper
def _add_force(one: Struct, force: complex, masses: Floats, i: int) -> None:
    """With `one["mass"]` the compiler would use a reciprocal, and so change seeded simulations."""
    one["acceleration"] += force.real / masses[i]
    one["acceleration"] += complex(0, force.imag / masses[i])


@kernel
def repel_people(crowd: Structs, masses: Floats, near: Neighbours, constants: Constants) -> None:
    """Repulsion that decays with distance, and is weaker out of view and from the `target`."""
    cosine = math.cos(math.radians(constants.view_angle))
    for i, one in enumerate(crowd):
        facing = _facing(one, constants)
        for j in near.others[near.starts[i] : near.starts[i + 1]]:
            offset = one["position"] - crowd[j]["position"]
            if max(abs(offset.real), abs(offset.imag)) > constants.reach:
                continue
            distance, away = _polar(offset)
            overlap = one["radius"] + crowd[j]["radius"] - distance
            push = constants.repulsion * math.exp(overlap / constants.repulsion_range)
            if not _sees(facing, away, cosine):
                push *= constants.behind
            if j == one["target"]:
                push *= 1 - constants.subgoals * (1 - constants.attended_repulsion)
            _add_force(one, scaled(away, push), masses, i)


@kernel
def repel_walls(crowd: Structs, masses: Floats, walls: Walls, constants: Constants) -> None:
    """Repulsion from the nearest wall in view."""
    cosine = math.cos(math.radians(constants.wall_view_angle))
    for i, one in enumerate(crowd):
        at, facing = one["position"], _facing(one, constants)
        # The nearest wall may be beside the person, and another ahead of them.
        for spot in (at, at + scaled(facing, constants.wall_reach)):
            distance, x, y = wall_near(walls, spot.real, spot.imag, at.real, at.imag)
            within = distance * max(abs(x), abs(y)) <= constants.wall_reach
            if within and _sees(facing, complex(x, y), cosine):
                overlap = one["radius"] - distance
                push = constants.wall_repulsion * math.exp(overlap / constants.wall_range)
                _add_force(one, scaled(complex(x, y), push), masses, i)
                break


@helper
def _press(
    overlap: float, away: complex, slip: complex, mass: float, constants: Constants, dt: float
) -> complex:
    """The acceleration from a contact. `slip` is the other body's velocity less one's own."""
    push = constants.stiffness * overlap / mass
    # Unbounded, one step of friction could reverse the sliding that it is meant to slow.
    grip = min(constants.friction * overlap / mass, 0.25 / dt)
    return complex(push, grip * cross(away, slip)) * away


@kernel
def touch(crowd: Structs, near: Neighbours, walls: Walls, constants: Constants, dt: float) -> None:
    """Body force and sliding friction, which act whatever a person is looking at."""
    for i, one in enumerate(crowd):
        at, velocity, mass = one["position"], one["velocity"], one["mass"]
        distance, x, y = nearest_wall(walls, at.real, at.imag)
        overlap = max(one["radius"] - distance, 0.0)
        total = _press(overlap, complex(x, y), -velocity, mass, constants, dt)
        for k in range(near.starts[i], near.starts[i + 1]):
            other = crowd[near.others[k]]
            radii = one["radius"] + other["radius"]
            distance, away = _polar(at - other["position"])
            overlap = radii - distance
            if overlap > 0:
                total += _press(overlap, away, other["velocity"] - velocity, mass, constants, dt)
        one["acceleration"] += total
