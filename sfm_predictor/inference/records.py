"""What the stages hand each other, for N people.

Vectors are in the scene's frame, but for the last two stages' results, which are in the people's.
A plan is a displacement from the person at each of `KNOTS`. The first stage's are from the last
sighting, and the modes' from the present.
"""

from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints, Structs, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.scene.routes import Routes
from sfm_predictor.scene.walls import Walls

# The knots 1.2, 2.4 and 4.8 s ahead. A plan's velocity is its mean up to the first.
SOON, MIDWAY, REFERENCE = 1, 2, 4
NEIGHBOURS, CLUSTERS = 6, 4

# How the candidates for a person's plan, from the site memory and the routes, agree with it.
SUPPORT = np.dtype(
    [
        ("share", float),  # of the weight; the rest is that of the person's own motion
        ("scatter", complex),  # their mean distance from the plan, along and across the heading
        ("cluster_shares", float, (CLUSTERS,)),
        ("familiarity", float),  # from 0 with no matches in the memory, toward 1
        ("unsteadiness", float),  # how far those matches strayed from a line; a logarithm
        ("blocked", float),  # 1 if the person's own motion leads into a wall
    ]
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
    other: Ints  # N: the row of whom each follows or avoids, or N for the robot, or NOBODY
    passed: Ints  # the same, but the robot wherever it is in the way
    strengths: Floats  # N, terms: summed over the neighbours
    changes: Vectors  # N, 3: m/s of following, of evading and of spacing, at the start
    steering: Vectors  # N, steps: how far they move the person from their plan
    without_robot: Vectors  # the same, less the robot's part
    in_the_way: Floats  # N: 1 if the robot's plan meets theirs, and fading with the gap
    robot: Vectors  # N, 2: the offset to it, and its move up to SOON
    makes_way: Bools  # N: it matters enough for the last mode to be one that ignores it


class Modes(NamedTuple):
    plans: Vectors  # N, K, knots. The first is the best plan
    weights: Floats  # N, K
    variances: Floats  # N, K, 7: one that is round, and three that grow on each axis
    detours: Floats  # N, K: the metres by which each follows a cluster
    starts: Vectors  # N, K: of the plans. They differ for someone who is hidden


class Rollout(NamedTuple):
    paths: Vectors  # N, K, T: positions
    sides: Ints  # N, K: 1 to pass on the left of the person attended to, -1 on the right, or 0
    probabilities: Floats  # of the intentions, given that whoever has no room to pass follows
    manoeuvres: Ints  # N, K
