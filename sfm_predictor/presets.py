"""The engine's constants, and the values that make it each model. docs/model.md has the symbols."""

from collections.abc import Mapping
from typing import Annotated, NamedTuple

from sfm_predictor.parameters import About


class Constants(NamedTuple):
    """The defaults are Helbing's model as Nishida's paper gives it, with other layers off."""

    # Bodies. With no radius and unit mass, forces are accelerations between centres.
    radius_min: Annotated[float, About("Smallest body radius", "m", 0, 1)] = 0.0
    radius_max: Annotated[float, About("Largest body radius", "m", 0, 1)] = 0.0
    mass_min: Annotated[float, About("Lightest body", "kg", 1, 500)] = 1.0
    mass_max: Annotated[float, About("Heaviest body", "kg", 1, 500)] = 1.0
    speed_min: Annotated[float, About("Slowest desired speed that is drawn", "m/s", 0, 10)] = 1.34
    speed_max: Annotated[float, About("Fastest desired speed that is drawn", "m/s", 0, 10)] = 1.34
    speed_limit: Annotated[float, About("Top speed over a person's own", "", 1, 10)] = 1.3
    relaxation: Annotated[float, About("Time to take up the desired velocity", "s", 0.05, 10)] = 0.5
    fluctuation: Annotated[float, About("Random push, over speed / relaxation", "", 0, 1)] = 0.01

    # Forces
    repulsion: Annotated[float, About("Repulsion between people", "N", 0, 1e5)] = 4.0
    repulsion_range: Annotated[float, About("Its decay length", "m", 0.01, 10)] = 0.4
    reach: Annotated[float, About("Half-width of the square of neighbours", "m", 0.5, 20)] = 4.0
    view_angle: Annotated[float, About("Half-angle of the view of people", "deg", 0, 180)] = 100.0
    behind: Annotated[float, About("Weight of people out of view", "", 0, 1)] = 0.2
    wall_repulsion: Annotated[float, About("Repulsion from the nearest wall", "N", 0, 1e5)] = 3.0
    wall_range: Annotated[float, About("Its decay length", "m", 0.01, 10)] = 0.2
    wall_reach: Annotated[float, About("Half-width of the square of walls", "m", 0.1, 20)] = 2.0
    wall_view_angle: Annotated[float, About("Half-angle of the view of walls", "deg", 0, 180)] = (
        180.0
    )
    stiffness: Annotated[float, About("Body force on contact", "N/m", 0, 1e6)] = 0.0
    friction: Annotated[float, About("Sliding friction on contact", "kg/(m s)", 0, 1e6)] = 0.0
    anticipation: Annotated[float, About("Gain of the push from a coming collision", "", 0, 50)] = 0
    anticipation_time: Annotated[float, About("How far ahead it looks", "s", 0.1, 10)] = 2.0
    passing_distance: Annotated[float, About("Gap between centres that it seeks", "m", 0, 3)] = 0.5


PRESETS: dict[str, Constants] = {
    "full": Constants(
        repulsion=0,
        wall_repulsion=0,
        anticipation=1,
        passing_distance=0.35,
        speed_min=1.1,
        speed_max=1.6,
    ),
    "constant_velocity": Constants(repulsion=0, wall_repulsion=0, fluctuation=0),
    "helbing": Constants(),
}


def constants_for(model: str, overrides: Mapping[str, float]) -> Constants:
    # All floats, so that numba compiles each kernel once.
    return Constants(*map(float, PRESETS[model]._replace(**overrides)))
