"""Gathers what is known at one time."""

import numpy as np

from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.inference.inputs import track_inputs
from sfm_predictor.inference.neighbours import find_groups, find_nearest
from sfm_predictor.inference.records import Context, Goals
from sfm_predictor.inference.walls import keep_within_walls
from sfm_predictor.scene.memory import MATCH, MATCHES
from sfm_predictor.scene.walls import Walls
from sfm_predictor.tracking.history import TIME
from sfm_predictor.tracking.motion import read_people
from sfm_predictor.tracking.tracks import Tracks


def context_of(
    tracks: Tracks, stamp: float, to_scene: Pose2D, goals: Goals, walls: Walls, groups: bool
) -> Context:
    """With no matches and no scales yet."""
    tracks = tracks.moved(to_scene)
    people, count = read_people(tracks), len(tracks.serials)
    people["unseen"] = unseen = stamp - tracks.histories[:, 0, TIME]
    expected = people["position"] + unseen * people["velocity"]
    if len(walls.pieces) and unseen.any():
        keep_within_walls(expected.reshape(-1, 1, 1), 0, people["position"][:, None].copy(), walls)
    people["expected"] = expected
    nearest = find_nearest(expected, walls)
    return Context(
        people,
        track_inputs(people),
        np.zeros((count, MATCHES), MATCH),
        np.zeros((count, 2)),
        nearest,
        *find_groups(people, nearest, groups),
        goals,
        walls,
        to_scene.inverse(),
    )
