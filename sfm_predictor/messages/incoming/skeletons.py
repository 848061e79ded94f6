"""Finds the bodies among markers that are drawn joint by joint."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from sfm_predictor.base.arrays import Floats

# A body has this many joints at least. Most are within the first of these metres of another, as
# people's centres never are, and most within the second of its middle.
LEAST_JOINTS, BONE, LIMB = 8, 0.33, 0.9
# Metres between two joints that are of one body, if nothing else tells.
LONGEST_BONE = 0.6
# The Azure Kinect's driver numbers a joint's marker with 100 times its body's id, plus its own.
IDS_A_BODY = 100


def is_body(joints: Floats) -> bool:
    if not _are_joints(joints):
        return False
    return bool(np.median(np.linalg.norm(joints - joints.mean(axis=0), axis=1)) < LIMB)


def _are_joints(places: Floats) -> bool:
    if len(places) < LEAST_JOINTS or not np.isfinite(places).all():
        return False
    return bool(0 < np.median(cKDTree(places).query(places, [2])[0]) < BONE)


def bodies_among(markers: Sequence[Any], places: Floats) -> list[tuple[Any, list[int]]]:
    """Each body's id, if it has one, and its rows, provided that most markers are joints."""
    if not _are_joints(places):
        return []
    tree = cKDTree(places)
    _, touching = connected_components(tree.sparse_distance_matrix(tree, LONGEST_BONE))
    by_place = _bodies(places, touching.tolist())
    for keys in ([one.ns for one in markers], [int(one.id) // IDS_A_BODY for one in markers]):
        # One key for all tells nothing, unless they are one body anyway.
        if len(named := _bodies(places, keys)) >= max(len(by_place), 1):
            return [(None if key == "" else key, rows) for key, rows in named]
    return [(None, rows) for _, rows in by_place]


def _bodies(places: Floats, keys: Sequence[Hashable]) -> list[tuple[Any, list[int]]]:
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for row, key in enumerate(keys):
        groups[key].append(row)
    found = [(key, rows) for key, rows in groups.items() if is_body(places[rows])]
    return found if sum(len(rows) for _, rows in found) > len(places) / 2 else []
