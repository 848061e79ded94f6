"""The forecast as Autoware's PredictedObjects: a path for each mode, starting at the present."""

import math
import re
import uuid

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D, norm
from sfm_predictor.forecast import PersonId
from sfm_predictor.messages.outgoing.obstacles import second_moments
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.wire.cdr import Cdr, poses, to_nanoseconds
from sfm_predictor.settings.bodies import body_of, wheels_in

AUTOWARE_FRAME, AUTOWARE_POSES, CYLINDER_SHAPE, PERSON_HEIGHT = "map", 100, 1, 1.7
MOTORCYCLE_LABEL, BICYCLE_LABEL, PEDESTRIAN_LABEL = 5, 6, 7
# Seconds ahead, up to which the growth of the uncertainty is put down to the velocity.
VELOCITY_SPAN = 1.0
# The variance of an angle that could be any.
ANY_ANGLE = math.pi**2 / 3


def encode_autoware(report: Report, frame: str = AUTOWARE_FRAME) -> bytes:
    forecast = report.in_frame(frame)
    later = min(int(forecast.times.searchsorted(VELOCITY_SPAN - 1e-6)), len(forecast.times) - 1)
    # The type has no covariances for the paths. The first step's spread stands for the present's.
    spreads = second_moments(forecast, forecast.path, [0, later])
    out = Cdr().header(report.stamp, frame).put("I", len(forecast.ids))
    for n, person in enumerate(forecast.ids):
        out.put("B", *_uuid(person).bytes).put("f", 1)
        out.put("I", 1).put("B", _label(forecast.kinds[n])).put("f", 1)
        velocity, (now, then) = forecast.velocities[n, 0], spreads[n]
        of_pose, of_twist = _covariances(velocity, now, then / forecast.times[later] ** 2)
        out.raw(poses(forecast.positions[n], velocity), 8).raw(of_pose, 8)
        out.put("d", norm(velocity)).raw(np.zeros(5), 8).raw(of_twist, 8).raw(np.zeros(42), 8)
        out.put("I", forecast.weights.shape[1])
        for k in np.argsort(-forecast.weights[n]):
            path = np.vstack([forecast.positions[n], forecast.modes[n, k, : AUTOWARE_POSES - 1]])
            out.rows(poses(path, np.gradient(path, axis=0)))
            out.time(to_nanoseconds(forecast.times[0])).put("f", forecast.weights[n, k])
        out.put("B", CYLINDER_SHAPE).put("I", 0).put(
            "d", *[2 * forecast.radii[n]] * 2, PERSON_HEIGHT
        )
    return out.bytes()


def _uuid(person: PersonId) -> uuid.UUID:
    name = str(person)
    is_one = re.fullmatch("[0-9a-f]{32}", name)
    return uuid.UUID(name) if is_one else uuid.uuid5(uuid.NAMESPACE_OID, name)


def _label(kind: str) -> int:
    if wheels_in(kind).startswith("motor"):
        return MOTORCYCLE_LABEL
    return BICYCLE_LABEL if body_of(kind).rides else PEDESTRIAN_LABEL


def _covariances(velocity: Floats, of_place: Floats, of_velocity: Floats) -> tuple[Floats, Floats]:
    """The 6 x 6 covariances of the pose, and of the twist along and across the heading."""
    turn = Pose2D(yaw=-math.atan2(velocity[1], velocity[0]))
    of_pose, of_twist = np.zeros((2, 6, 6))
    of_pose[:2, :2] = of_place
    of_twist[:2, :2] = turn.rotate(turn.rotate(of_velocity).T)
    of_pose[5, 5] = min(of_twist[1, 1] / (velocity @ velocity + 1e-12), ANY_ANGLE)
    return of_pose, of_twist
