"""Looks over a sensor's positions for a wrong unit or a wrong axis, which no one reading shows."""

from collections import deque

import numpy as np
from scipy.spatial.distance import cdist

from sfm_predictor.base.arrays import Floats
from sfm_predictor.messages.faults import Faults
from sfm_predictor.messages.incoming.detections import Detection
from sfm_predictor.messages.wire.fields import NANOSECONDS

# It looks this often, at this many people, and judges by the last looks, once it has a few.
LOOK_PERIOD, LOOKED_AT, LOOKS, FEW_LOOKS = NANOSECONDS // 2, 20, 16, 3
# Metres from the origin, and between two looks. Only the two together tell: a UTM frame is far
# from its origin, and someone who stands hardly moves.
REMOTE, LEAP, NEAR, CREEP = 100.0, 10.0, 0.05, 0.002
# z is no height if people range over this many metres of it, and this many times as many as of y.
TALL, TALLER = 2.5, 3.0


class Survey:
    """The last looks at one sensor's people."""

    def __init__(self, topic: str, frame: str, faults: Faults) -> None:
        self._topic, self._faults, self._kind = topic, faults, f"{topic} {frame} survey"
        self._looked, self._last = -LOOK_PERIOD, np.zeros((0, 3))
        self._looks: deque[list[float]] = deque(maxlen=LOOKS)  # distance, step, x, y and z

    def look(self, people: list[Detection], stamp: int, places: Floats, scale: float) -> None:
        """`places` are in the forecasts' frame. The positions have had the `scale` already."""
        if (since := abs(stamp - self._looked)) < LOOK_PERIOD or not people:
            return
        given = np.array([one.position for one in people[:LOOKED_AT]], float)
        if len(self._last) and since < 4 * LOOK_PERIOD:
            sizes = np.linalg.norm(given, axis=1), cdist(given, self._last).min(axis=1)
            self._looks.append([*np.median(sizes, axis=1), *places[:LOOKED_AT].mean(axis=0)])
        self._last, self._looked = given, stamp
        if len(self._looks) >= FEW_LOOKS:
            self._faults.judge(self._kind, self._problem(scale))

    def _problem(self, scale: float) -> str:
        low, (distance, step, *_), high = np.percentile(self._looks, [10, 50, 90], axis=0)
        *_, across, up = high - low
        leaps = distance > REMOTE and step > LEAP
        if leaps or (distance < NEAR and 0 < step < CREEP):
            factor = 1000 if not leaps else 0.001 if distance > 10 * REMOTE else 0.01
            return (
                f"{self._topic}: people are {distance:.3g} m away, and move {step:.2g} m at a "
                f"time. If the unit is wrong, set input_scale to {scale * factor:g}"
            )
        return (
            f"{self._topic}: people move along z, so the floor is not x and y. Publish a transform "
            "from a level frame, or end the name of a camera's with _optical_frame"
        ) * bool(up > max(TALL, TALLER * across))
