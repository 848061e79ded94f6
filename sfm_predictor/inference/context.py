"""Gathers what is known at one time: each person's track, neighbours and companions."""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.neighbours import NOBODY, Neighbours, find_neighbours
from sfm_predictor.base.vectors import as_points, squared
from sfm_predictor.inference.inputs import mean_velocity, track_inputs
from sfm_predictor.inference.records import NEIGHBOURS, Context, Goals
from sfm_predictor.inference.rollout.walls import in_sight, keep_within_walls
from sfm_predictor.scene.memory import MATCH, MATCHES
from sfm_predictor.scene.walls import Walls
from sfm_predictor.settings.bodies import SAME_BODY
from sfm_predictor.tracking.history import TIME
from sfm_predictor.tracking.motion import read_people
from sfm_predictor.tracking.tracks import Tracks

# Metres beyond which nobody is a neighbour.
REACH = 7.0
# Two people are a group if they have been tracked for a second, and their distance and their
# differences in mean and in present velocity lie within an ellipsoid of these m and m/s.
TOGETHER = 1.75, 0.225, 0.56


def context_of(
    tracks: Tracks, stamp: float, to_scene: Pose2D, goals: Goals, walls: Walls, grouped: bool
) -> Context:
    """The caller fills in `matches` and `log_scales`, which are left at zero."""
    tracks = tracks.moved(to_scene)
    people, count = read_people(tracks), len(tracks.serials)
    people["unseen"] = unseen = stamp - tracks.histories[:, 0, TIME]
    lines = people["position"][:, None] + np.outer(unseen * people["velocity"], [0, 1])
    people["expected"] = expected = keep_within_walls(lines, walls)[:, 1].copy()
    nearest = find_nearest(expected, walls)
    companion, groups = np.full(count, NOBODY), np.arange(count)
    if grouped:
        _find_groups(people, nearest, companion, groups)
    blanks = np.zeros((count, MATCHES), MATCH), np.zeros((count, 2))
    inputs, back = track_inputs(people), to_scene.inverse()
    return Context(people, inputs, *blanks, nearest, companion, groups, goals, walls, back)


def find_nearest(places: Vectors, walls: Walls) -> Ints:
    nearest = np.full((len(places), NEIGHBOURS), NOBODY)
    near = find_neighbours(as_points(places), np.ones(len(places), bool), REACH)
    _pick_nearest(places, near, np.full(nearest.shape, REACH**2), nearest)
    if len(walls.pieces):
        nearest[~in_sight(places[:, None], places[nearest], walls)] = NOBODY
    return nearest


@kernel
def _pick_nearest(places: Vectors, near: Neighbours, squares: Floats, nearest: Ints) -> None:
    for i in range(len(places)):
        for j in near.others[near.starts[i] : near.starts[i + 1]]:
            square, k = squared(places[j] - places[i]), NEIGHBOURS - 1
            if SAME_BODY**2 <= square < squares[i, k]:
                while k > 0 and squares[i, k - 1] > square:
                    squares[i, k], nearest[i, k], k = squares[i, k - 1], nearest[i, k - 1], k - 1
                squares[i, k], nearest[i, k] = square, j


@helper
def _leader(groups: Ints, person: int) -> int:
    while groups[person] != person:
        person = groups[person]
    return person


@kernel
def _find_groups(people: Structs, nearest: Ints, companion: Ints, groups: Ints) -> None:
    for i, person in enumerate(people):
        closest = math.inf
        for j in nearest[i]:
            other = people[j]
            apart = squared(other["expected"] - person["expected"]) / TOGETHER[0] ** 2
            apart += squared(mean_velocity(other) - mean_velocity(person)) / TOGETHER[1] ** 2
            apart += squared(other["velocity"] - person["velocity"]) / TOGETHER[2] ** 2
            if j != NOBODY and apart < 1 < min(person["age"], other["age"]):
                mine, theirs = _leader(groups, i), _leader(groups, j)
                groups[max(mine, theirs)] = min(mine, theirs)
                companion[i], closest = (j, apart) if apart < closest else (companion[i], closest)
    for i in range(len(people)):
        groups[i] = _leader(groups, i)
