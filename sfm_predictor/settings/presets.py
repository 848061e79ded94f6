"""The engine's constants, and the values that make it each model: see docs/papers.md."""

from collections.abc import Mapping
from typing import Annotated, NamedTuple

from sfm_predictor.settings.parameters import About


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
    view_follows_motion: Annotated[float, About("1: face the velocity, not the goal", "", 0, 1)] = 0

    # Intentions (Tamura). The distances are the means of the paper's Table I.
    subgoals: Annotated[float, About("Weight of steering to follow or avoid", "", 0, 1)] = 0.0
    warning_range: Annotated[float, About("Length of the warning area", "m", 0, 30)] = 8.948
    warning_width: Annotated[float, About("Its half-width", "m", 0, 5)] = 0.885
    overtaking_speed: Annotated[float, About("Lead that prompts overtaking", "m/s", 0, 5)] = 0.5
    frustration_limit: Annotated[float, About("Ground lost before overtaking", "m", 0, 1e4)] = 10.0
    follow_distance: Annotated[float, About("Distance behind a leader", "m", 0, 10)] = 2.057
    forced_distance: Annotated[float, About("The same, waiting to overtake", "m", 0, 10)] = 1.028
    avoid_ahead: Annotated[float, About("Subgoal's distance past the other", "m", -5, 5)] = 0.138
    avoid_aside: Annotated[float, About("Subgoal's distance to their side", "m", 0, 5)] = 1.768
    attended_repulsion: Annotated[float, About("Share of their repulsion left", "", 0, 1)] = 0.5

    # Destinations (Nishida)
    herding: Annotated[float, About("Weight of others' choice of destination", "", 0, 1)] = 0.0
    influence: Annotated[float, About("A person's openness to it", "", 0, 1)] = 0.5
    familiarity: Annotated[float, About("Weight of a friend over a stranger", "", 1, 100)] = 10.0
    social_distance: Annotated[
        float, About("Distance at which their influence halves", "m", 0, 20)
    ] = 3.6
    indecision: Annotated[float, About("Lead that settles a choice", "", 0, 1)] = 0.05

    # Lanes (Zainuddin)
    lanes: Annotated[float, About("Weight of excitement and lane changes", "", 0, 1)] = 0.0
    lane_length: Annotated[float, About("Length of each investigated part", "m", 1, 30)] = 6.0
    lane_width: Annotated[float, About("Its width", "m", 0.3, 10)] = 3.0
    excitement_time: Annotated[float, About("Smoothing of excitement", "s", 0.1, 60)] = 2.0
    excitement_threshold: Annotated[float, About("Excitement that prompts a look", "", 0, 1)] = 0.2
    utility_threshold: Annotated[float, About("Share of density to be saved", "", 0, 1)] = 0.2

    # Inference, in forecasts only
    gait: Annotated[float, About("Weight of the fitted correction to the velocity", "", 0, 1)] = 0.0
    groups: Annotated[float, About("Weight of keeping company. 0: no groups", "", 0, 1)] = 0.0
    estimated: Annotated[float, About("1: estimate intentions, not by Table I", "", 0, 1)] = 0.0
    memory: Annotated[float, About("1: learn and use the site memory", "", 0, 1)] = 0.0
    foresight: Annotated[float, About("Weight of looking for a way round walls", "", 0, 1)] = 0.0
    goal_pull: Annotated[float, About("Weight of the routes among the candidates", "", 0, 1)] = 0.0
    audit: Annotated[float, About("1: recalibrate uncertainty by past errors", "", 0, 1)] = 0.0
    commitment: Annotated[float, About("1: walk to the likeliest destination", "", 0, 1)] = 1.0


_AN = Constants(
    radius_min=0.19,
    radius_max=0.25,
    mass_min=45,
    mass_max=85,
    speed_min=1.1,
    speed_max=1.6,
    repulsion=2000,
    repulsion_range=0.08,
    reach=2,
    view_angle=90,
    behind=0,
    wall_repulsion=2000,
    wall_range=0.08,
    wall_reach=0.5,
    wall_view_angle=30,
    stiffness=1.2e5,
    friction=2.4e5,
    view_follows_motion=1,
)
_ZAINUDDIN = Constants(
    radius_min=0.25,
    radius_max=0.30,
    mass_min=77,
    mass_max=83,
    fluctuation=0.05,
    repulsion=2000,
    repulsion_range=0.15,
    reach=2.5,
    view_angle=180,
    wall_repulsion=2000,
    wall_range=0.15,
    stiffness=1.4e5,
    friction=1,
    lanes=1,
)
PRESETS: dict[str, Constants] = {
    "full": _AN._replace(
        repulsion=600,
        behind=0.2,
        wall_repulsion=300,
        wall_view_angle=180,
        view_follows_motion=0,
        anticipation=3,
        passing_distance=0.7,
        subgoals=0.3,
        herding=1,
        lanes=1,
    ),
    "constant_velocity": Constants(repulsion=0, wall_repulsion=0, fluctuation=0, commitment=0),
    "helbing": Constants(),
    "tamura": Constants(subgoals=1),
    "nishida": Constants(herding=1),
    "an": _AN,
    "zainuddin": _ZAINUDDIN,
}
# Contact is too stiff for a forecast's time step.
_ANY_FORECAST = {"stiffness": 0, "friction": 0, "fluctuation": 0}
# An observed track already holds the distance that a person keeps, and the lane that they chose.
# Applying them again does not help: see docs/accuracy.md.
_FULL_FORECAST = {
    "repulsion": 0,
    "wall_repulsion": 0,
    "anticipation": 1.5,
    "passing_distance": 0.4,
    "reach": 3,
    "subgoals": 1,
    "estimated": 1,
    "lanes": 0,
    "commitment": 0,
    **dict.fromkeys(("gait", "groups", "memory", "foresight", "goal_pull", "audit"), 1),
}


def constants_for(model: str, overrides: Mapping[str, float], forecast: bool = False) -> Constants:
    changes: dict[str, float] = {}
    if forecast:
        changes |= _ANY_FORECAST | (_FULL_FORECAST if model == "full" else {})
    # All floats, so that numba compiles each kernel once.
    return Constants(*map(float, PRESETS[model]._replace(**{**changes, **overrides})))
