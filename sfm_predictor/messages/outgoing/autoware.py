"""The forecast for Autoware's planners."""

import re
import uuid

import numpy as np

from sfm_predictor.base.bodies import body_of
from sfm_predictor.base.geometry import norm
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.wire.cdr import Cdr, poses, to_nanoseconds

AUTOWARE_FRAME, AUTOWARE_POSES, CYLINDER, PERSON_HEIGHT = "map", 100, 1, 1.7
BICYCLE, PEDESTRIAN = 6, 7


def encode_autoware(report: Report) -> bytes:
    """autoware_perception_msgs/PredictedObjects: a path for each mode, starting at the present."""
    forecast = report.in_frame(AUTOWARE_FRAME)
    out = Cdr().header(report.stamp, AUTOWARE_FRAME).put("I", len(forecast.ids))
    for n, person in enumerate(forecast.ids):
        is_uuid = re.fullmatch("[0-9a-f]{32}", str(person))
        out.put(
            "B",
            *(
                uuid.UUID(str(person)) if is_uuid else uuid.uuid5(uuid.NAMESPACE_OID, str(person))
            ).bytes,
        )
        out.put("f", 1).put("I", 1).put(
            "B", BICYCLE if body_of(forecast.kinds[n]).rides else PEDESTRIAN
        ).put("f", 1)
        velocity = forecast.velocities[n, 0]
        out.raw(poses(forecast.positions[n], velocity), 8).raw(np.zeros(36), 8)
        out.put("d", norm(velocity)).raw(np.zeros(41 + 42), 8).put("I", forecast.weights.shape[1])
        for k in np.argsort(-forecast.weights[n]):
            path = np.vstack([forecast.positions[n], forecast.modes[n, k, : AUTOWARE_POSES - 1]])
            out.rows(poses(path, np.gradient(path, axis=0)))
            out.time(to_nanoseconds(forecast.times[0])).put("f", forecast.weights[n, k])
        out.put("B", CYLINDER).put("I", 0).put("d", *[2 * forecast.radii[n]] * 2, PERSON_HEIGHT)
    return out.bytes()
