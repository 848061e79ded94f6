"""Looks over a sensor's positions for a wrong unit or a wrong axis, which no one reading shows."""

from collections import deque

import numpy as np
from scipy.spatial.distance import cdist

from sfm_predictor.base.arrays import Floats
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

    def __init__(self) -> None:
        self._looked, self._last = -LOOK_PERIOD, np.zeros((0, 3))
        self._sizes: deque[list[float]] = deque(maxlen=LOOKS)
        self._middles: deque[Floats] = deque(maxlen=LOOKS)

    def look(self, people: list[Detection], stamp: int, on_the_floor: Floats) -> bool:
        """Whether there is a new verdict. `on_the_floor` is their places after the transform."""
        if abs(stamp - self._looked) < LOOK_PERIOD:
            return False
        places = np.array([one.position for one in people[:LOOKED_AT]], float)
        if len(self._last) and abs(stamp - self._looked) < 4 * LOOK_PERIOD:
            steps = cdist(places, self._last).min(axis=1)
            self._sizes.append(np.median([np.linalg.norm(places, axis=1), steps], axis=1).tolist())
        self._last, self._looked = places, stamp
        self._middles.append(on_the_floor[:LOOKED_AT].mean(axis=0))
        return len(self._sizes) >= FEW_LOOKS

    def verdict(self, topic: str, scale: float) -> str:
        """What is wrong, if anything, and its cure."""
        distance, step = np.median(self._sizes, axis=0)
        if distance > REMOTE and step > LEAP:
            unit, factor = ("milli", 1e-3) if distance > 10 * REMOTE else ("centi", 1e-2)
            return (
                f"{topic}: people are {distance:.0f} m away, and leap. If the unit is "
                f"{unit}metres, set input_scale to {scale * factor:g}"
            )
        if distance < NEAR and 0 < step < CREEP:
            return (
                f"{topic}: people are {1000 * distance:.0f} mm away, and hardly move. If that "
                f"should be metres, set input_scale to {1000 * scale:g}"
            )
        _, across, up = np.ptp(np.percentile(self._middles, [10, 90], axis=0), axis=0)
        return (
            f"{topic}: people move along z, so the floor is not x and y. Publish a transform from "
            "a level frame, or end the name of a camera's with _optical_frame"
        ) * bool(up > max(TALL, TALLER * across))
