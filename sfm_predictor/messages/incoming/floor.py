"""Lays detections on the floor of the forecasts' frame, with all that is reported of them."""

import math
from typing import Any

import numpy as np
from transforms3d.quaternions import quat2mat

from sfm_predictor.base.arrays import Floats, Structs
from sfm_predictor.base.vectors import as_vectors
from sfm_predictor.messages.incoming.detections import Detection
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


@np.errstate(all="ignore")  # any number may be NaN or infinite
def on_the_floor(people: list[Detection], matrices: Floats, scale: float) -> tuple[Floats, Structs]:
    """Each one's x, y and z, and their `REPORTED`, after their own 4 x 4 transform.

    `scale` is the metres in the tracker's unit, which the positions have had already.
    """
    rotations, reported = matrices[:, :3, :3], unreported(len(people))

    def turned(vectors: Any) -> Floats:
        return (rotations @ np.array(vectors, float).reshape(-1, 3, 1))[..., 0]

    # What nobody in the frame has costs nothing.
    given = {name for one in people for name in one.reported}
    for name in given.intersection(REPORTED_VECTORS):
        vectors = turned([one.reported.get(name, [math.nan] * 3) for one in people])
        flat = as_vectors(vectors[:, :2])
        # A heading that points more up or down than along the floor is unknown.
        lengths = np.where(np.abs(flat) > np.abs(vectors[:, 2]), np.abs(flat), np.nan)
        reported[name] = flat / lengths if name == "heading" else flat * scale
    for name in given.intersection(REPORTED_NUMBERS):
        reported[name] = [one.reported.get(name, np.nan) for one in people]
    if "radius" in given or any(one.box for one in people):
        reported["radius"] = [_radius(one, rotations[n], scale) for n, one in enumerate(people)]
    if "covariance" in given:
        blocks = np.reshape([one.reported.get("covariance", [0] * 9) for one in people], (-1, 3, 3))
        note_covariances(reported, _floor_covariances(scale**2 * blocks, rotations))
    if "kind" in given or any(one.label for one in people):
        note_kinds(reported, [one.reported.get("kind") or kind_of(one.label) for one in people])
    return turned([one.position for one in people]) + matrices[:, :3, 3], reported


def _radius(person: Detection, rotation: Floats, scale: float) -> float:
    radius = scale * person.reported.get("radius", 0)
    if box := person.box:  # its height is the side that is nearest to upright
        height = np.abs(rotation[2] @ quat2mat(box.orientation)).argmax()
        radius = scale * max(abs(side) for axis, side in enumerate(box.size) if axis != height) / 2
    return max(radius, person.least_radius) if 0 < radius <= LARGEST_LIKELY_RADIUS else math.nan


def _floor_covariances(covariances: Floats, rotations: Floats) -> Floats:
    """The floor's 2 x 2 of each 3 x 3. It is NaN unless both of the floor's axes are known."""
    variances = covariances.diagonal(axis1=1, axis2=2)
    known = (variances > 0) & (variances < MAX_VARIANCE)
    # The slightest tilt would spill an unused axis's huge variance onto the floor.
    covariances = np.where(known[:, :, None] & known[:, None], covariances, 0)
    floor = rotations[:, :2] @ covariances @ rotations[:, :2].swapaxes(1, 2)
    (xx, xy), (_, yy) = floor.transpose(1, 2, 0)
    usable = (known | (np.abs(rotations[:, 2]) > STEEP)).all(axis=1) & (xy * xy < xx * yy)
    floor[~usable] = np.nan
    return floor
