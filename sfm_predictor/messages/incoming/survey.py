"""Looks over a sensor's positions for a wrong unit or a wrong axis, which no one reading shows."""

from collections import deque

import numpy as np
from scipy.spatial.distance import cdist

from sfm_predictor.base.arrays import Floats
from sfm_predictor.messages.faults import Faults
from sfm_predictor.messages.incoming.detections import Detection
from sfm_predictor.messages.wire.fields import NANOSECONDS

# It looks this often, at this many people, and judges by the last looks, once it has a few.
PERIOD, MOST_PEOPLE, LOOKS, FEW_LOOKS = NANOSECONDS // 2, 20, 16, 3
# Metres from the origin, and between two looks. Only the two together tell: a UTM frame is far
# from its origin, and someone who stands hardly moves.
FAR, LEAP, NEAR, CREEP = 100.0, 10.0, 0.05, 0.002
# z is no height if people range over this many metres of it, and this many times as many as of y.
TALL, TALLER = 2.5, 3.0


class Survey:
    """Of one sensor."""

    def __init__(self, topic: str, frame: str, faults: Faults) -> None:
        self._topic, self._faults, self._looked = topic, faults, -PERIOD
        self.fault = f"{topic} {frame} survey"
        self._last = np.zeros((0, 3))
        self._sizes: deque[list[float]] = deque(maxlen=LOOKS)
        self._middles: deque[Floats] = deque(maxlen=LOOKS)

    def look(self, people: list[Detection], stamp: int, to_floor: Floats, scale: float) -> None:
        """`to_floor` turns the first one's frame into the forecasts'."""
        if not people or abs(stamp - self._looked) < PERIOD:
            return
        places = np.array([one.position for one in people[:MOST_PEOPLE]], float)
        if len(self._last) and abs(stamp - self._looked) < 4 * PERIOD:
            steps = cdist(places, self._last).min(axis=1)
            self._sizes.append(np.median([np.linalg.norm(places, axis=1), steps], axis=1).tolist())
        self._last, self._looked = places, stamp
        self._middles.append(to_floor[:3, :3] @ places.mean(axis=0) + to_floor[:3, 3])
        if len(self._sizes) >= FEW_LOOKS:
            self._faults.judge(self.fault, self._wrong_unit(scale) or self._wrong_axis())

    def _wrong_unit(self, scale: float) -> str:
        distance, step = np.median(self._sizes, axis=0)
        if distance > FAR and step > LEAP:
            unit, factor = ("millimetres", 1e-3) if distance > 10 * FAR else ("centimetres", 1e-2)
            return (
                f"{self._topic}: people are {distance:.0f} m away, and leap. If the unit is "
                f"{unit}, set input_scale to {scale * factor:g}"
            )
        if distance < NEAR and 0 < step < CREEP:
            return (
                f"{self._topic}: people are {1000 * distance:.0f} mm away, and hardly move. If "
                f"that should be metres, set input_scale to {1000 * scale:g}"
            )
        return ""

    def _wrong_axis(self) -> str:
        low, high = np.percentile(self._middles, [10, 90], axis=0)
        _, across, up = high - low
        if up > max(TALL, TALLER * across):
            return (
                f"{self._topic}: people move along z, so the floor is not x and y. Publish a "
                "transform from a level frame, or end the name of a camera's with _optical_frame"
            )
        return ""
