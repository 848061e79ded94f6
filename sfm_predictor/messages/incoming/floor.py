"""Lays detections on the floor of the tracking frame, with all that their tracker says of them."""

import math
from collections.abc import Iterable

import numpy as np
from transforms3d.quaternions import quat2mat

from sfm_predictor.base.arrays import Floats, Structs
from sfm_predictor.base.vectors import as_vectors
from sfm_predictor.messages.incoming.detections import Box, Detection
from sfm_predictor.messages.wire.fields import UNKNOWN
from sfm_predictor.settings.bodies import LARGEST_LIKELY_RADIUS, kind_of
from sfm_predictor.tracking.person import (
    MAX_VARIANCE,
    REPORTED_NUMBERS,
    REPORTED_VECTORS,
    note_covariances,
    note_kinds,
    unreported,
)

# A unit vector that rises by more than this is mostly vertical.
STEEP = math.sqrt(0.5)
_LEVEL, _NO_COVARIANCE = np.eye(3)[None], (0.0,) * 9


@np.errstate(all="ignore")  # any number may be NaN or infinite
def on_the_floor(
    people: list[Detection], transforms: Iterable[tuple[list[int], Floats]]
) -> tuple[Floats, Structs]:
    """x, y and z, and `REPORTED`. Each 4 x 4 transform is for those rows; the rest are in place.

    What nobody in the frame has costs nothing.
    """
    given = {name for one in people for name in one.reported}
    names = [name for name in REPORTED_VECTORS if name in given]
    columns = [[one.position for one in people]]
    columns += [[one.reported.get(name, UNKNOWN) for one in people] for name in names]
    vectors = np.array(columns, float).reshape(len(columns), -1, 3).swapaxes(0, 1)
    rotations = _LEVEL.repeat(len(people), axis=0)
    for rows, matrix in transforms:
        rotations[rows] = matrix[:3, :3]
        vectors[rows] = vectors[rows] @ matrix[:3, :3].T
        vectors[rows, 0] += matrix[:3, 3]

    reported = unreported(len(people))
    for column, name in enumerate(names, 1):
        turned = vectors[:, column]
        reported[name] = _headings(turned) if name == "heading" else as_vectors(turned[:, :2])
    for name in given.intersection(REPORTED_NUMBERS):
        reported[name] = [one.reported.get(name, np.nan) for one in people]
    if "radius" in given or any(one.box for one in people):
        reported["radius"] = [*map(_radius, people, rotations[:, 2])]
    if any(one.covariance for one in people):
        covariances = np.array([one.covariance or _NO_COVARIANCE for one in people])
        note_covariances(reported, _floor_covariances(covariances.reshape(-1, 3, 3), rotations))
    if "kind" in given or any(one.label for one in people):
        note_kinds(reported, [one.reported.get("kind") or kind_of(one.label) for one in people])
    return vectors[:, 0], reported


def _headings(forwards: Floats) -> Floats:
    flat = as_vectors(forwards[:, :2])
    lengths = np.abs(flat)
    return flat / np.where(lengths > np.abs(forwards[:, 2]), lengths, np.nan)


def _radius(person: Detection, up: Floats) -> float:
    radius = _longer_side(person.box, up) / 2 if person.box else person.reported.get("radius", 0)
    return max(radius, person.least_radius) if 0 < radius <= LARGEST_LIKELY_RADIUS else math.nan


def _longer_side(box: Box, up: Floats) -> float:
    """Of its footprint. Its height is the side that is nearest to upright, whichever that is."""
    height = np.abs(up @ quat2mat(box.orientation)).argmax()
    return max(abs(side) for axis, side in enumerate(box.size) if axis != height)


def _floor_covariances(covariances: Floats, rotations: Floats) -> Floats:
    """N, 2, 2 from N, 3, 3. NaN unless both of the floor's axes are known."""
    variances = covariances.diagonal(axis1=1, axis2=2)
    known = (variances > 0) & (variances < MAX_VARIANCE)
    # The slightest tilt would spill an unused axis's huge variance onto the floor.
    covariances = np.where(known[:, :, None] & known[:, None], covariances, 0)
    floor = rotations[:, :2] @ covariances @ rotations[:, :2].swapaxes(1, 2)
    (xx, xy), (_, yy) = floor.transpose(1, 2, 0)
    usable = (known | (np.abs(rotations[:, 2]) > STEEP)).all(axis=1) & (xy * xy < xx * yy)
    floor[~usable] = np.nan
    return floor
