"""What the stages hand each other, for N people.

Vectors are in the scene's frame, but for the last two stages' results, which are in the people's.
A plan is a displacement from the person at each of `KNOTS`. The first stage's are from the last
sighting, and the modes' from the present.
"""

from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.forecast import INTENTIONS
from sfm_predictor.papers.crowd import NOBODY
from sfm_predictor.scene.robot import Robot
from sfm_predictor.scene.routes import Routes
from sfm_predictor.scene.walls import Walls
from sfm_predictor.settings.fitted import Strengths

# The knots 1.2, 2.4 and 4.8 s ahead. A plan's velocity is its mean up to the first.
SOON, MIDWAY, REFERENCE = 1, 2, 4
NEIGHBOURS, CLUSTERS = 6, 4
LEFT, NEITHER, RIGHT = 1, 0, -1
# In place of a row, like NOBODY.
ROBOT = -2

# How the candidates for a person's plan, from the site memory and the routes, agree with it.
SUPPORT = np.dtype(
    [
        ("share", float),  # of the weight; the rest is that of the person's own motion
        ("scatter", complex),  # their mean distance from the plan, along and across the heading
        ("cluster_shares", float, (CLUSTERS,)),
        ("familiarity", float),  # from 0 with no matches in the memory, toward 1
        ("unsteadiness", float),  # how far those matches strayed from a line; a logarithm
        ("free_share", float),  # near 0 if the person's own motion leads into a wall, else 1
    ]
)

# How a person stands to one neighbour, if both keep to their plans.
PAIR = np.dtype(
    [
        ("other", np.int64),  # or NOBODY
        ("distance", float),
        ("until", float),  # seconds to the closest approach
        ("miss", float),  # metres to the other's left at that time
        ("toward", complex),  # a unit vector
        ("aside", complex),  # across the relative velocity, to where they would already miss
    ]
)

# All that the modes are told of whom a person meets. Each part is 0 where there is nobody.
ENCOUNTER = np.dtype(
    [
        ("offset", complex),  # to whoever they attend to
        ("plan", complex, (REFERENCE + 1,)),  # of that one
        ("robot_offset", complex),
        ("robot_move", complex),  # up to SOON
        ("in_the_way", float),  # 1 if the robot's plan meets theirs, and fading with the gap
        ("makes_way", bool),  # it matters enough to have a mode that ignores it, which is the last
    ],
    align=True,
)


class Goals(NamedTuple):
    routes: Routes
    names: tuple[str, ...]
    shares: Floats  # of past visits
    learned: bool


NO_GOALS = Goals(Routes.straight(np.zeros((0, 2))), (), np.zeros(0), True)


class Context(NamedTuple):
    """All that is known at one time, before any fitted value is applied."""

    people: Structs  # N: PERSON
    track_inputs: Structs  # N: what the networks are told of each
    matches: Structs  # N, MATCHES: from the site memory
    log_scales: Floats  # N, 2: on the uncertainty at SOON and at REFERENCE, from past errors
    nearest: Ints  # N, NEIGHBOURS: the nearest first; NOBODY for too few or one behind a wall
    companion: Ints  # N: the closest, or NOBODY
    groups: Ints  # N: the lowest row in each person's group
    goals: Goals
    walls: Walls
    to_output: Pose2D  # from the scene's frame to the people's


class Plans(NamedTuple):
    destinations: Floats  # N, D: their probabilities
    best: Vectors  # N, knots
    clusters: Vectors  # N, CLUSTERS, knots: where other candidates lead, less the best plan
    support: Structs  # N: SUPPORT


class Intentions(NamedTuple):
    probabilities: Floats  # N, len(INTENTIONS)
    other: Ints  # N: whom each follows or avoids, or ROBOT, or NOBODY
    side: Ints  # N: on which the best plan passes them
    left: Floats  # N: the chance that a pass is on their left
    strengths: Floats  # N, terms: summed over the neighbours
    changes: Vectors  # N, 3: m/s of following, of evading and of spacing, at the start
    steering: Vectors  # N, steps: all that they add to the preferred velocity
    without_robot: Vectors  # the same, less the robot's part; with no robot, the same array
    encounters: Structs  # N: ENCOUNTER

    @classmethod
    def blank(cls, count: int, steps: int) -> "Intentions":
        steering = np.zeros((count, steps), complex)
        return cls(
            np.zeros((count, len(INTENTIONS))),
            np.full(count, NOBODY),
            np.full(count, NEITHER),
            np.full(count, 0.5),
            np.zeros((count, len(Strengths._fields))),
            np.zeros((count, 3), complex),
            steering,
            steering,
            np.zeros(count, ENCOUNTER),
        )


class Modes(NamedTuple):
    plans: Vectors  # N, K, knots. The first is the best plan
    weights: Floats  # N, K
    variances: Floats  # N, K, 7: one that is round, and three that grow on each axis
    sides: Ints  # N, K: on which each passes the person attended to
    manoeuvres: Ints  # N, K
    starts: Vectors  # N, K: of the plans. They differ for someone who is hidden


class Rollout(NamedTuple):
    paths: Vectors  # N, K, T: positions
    robot: Robot | None  # that people were making way for


class Uncertainty(NamedTuple):
    covariances: Floats  # N, K, T, 2, 2
