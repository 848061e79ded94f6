"""Writes a visualization_msgs/MarkerArray."""

from collections.abc import Sequence

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.forecast import PersonId
from sfm_predictor.messages.wire.cdr import Cdr, to_nanoseconds
from sfm_predictor.messages.wire.names import CYLINDER, DELETE_ALL, NAMED, SPHERE_LIST

_NONE = np.zeros((0, 3))


class MarkerWriter:
    """The array opens by deleting every earlier marker, so that none lingers."""

    def __init__(self, stamp: int, frame: str, lifetime: float) -> None:
        self._stamp, self._frame, self._lifetime = stamp, frame, to_nanoseconds(lifetime)
        self._out = Cdr().put("I", 0)
        self._count = 0
        self.add("", 0, 0, action=DELETE_ALL)

    def add(
        self,
        namespace: str,
        number: int,
        shape: int,
        *,
        at: Sequence[float] = (0, 0, 0),
        scale: Sequence[float] = (1, 1, 1),
        colour: Sequence[float] = (1, 1, 1, 1),
        points: Floats = _NONE,
        colours: Floats = _NONE,
        text: str = "",
        action: int = 0,
        frame_locked: bool = False,
    ) -> None:
        out = self._out.header(self._stamp, self._frame).string(namespace)
        out.put("i", number, shape, action).put("d", *at, 0, 0, 0, 1, *scale).put("f", *colour)
        out.time(self._lifetime).put("?", frame_locked).rows(points).rows(colours, "<f4")
        out.string("").header(0, "").string("").put("I", 0, 0)  # no texture
        out.string(text).string("").string("").put("I", 0).put("?", False)  # no mesh
        self._count += 1

    def bytes(self) -> bytes:
        data = self._out.bytes()
        return data[:4] + self._count.to_bytes(4, "little") + data[8:]


def raised(points: Floats, height: float) -> Floats:
    """In three dimensions, and on a binary grid of about a millimetre, which compresses well."""
    points = np.pad(points.reshape(-1, 2), ((0, 0), (0, 1)), constant_values=height)
    return np.rint(points * 1024) / 1024


def encode_people(
    stamp: int, frame: str, ids: Sequence[PersonId | None] | None, positions: Floats
) -> bytes:
    out = MarkerWriter(stamp, frame, lifetime=1.0)
    draw_people(out, ids, positions)
    return out.bytes()


def draw_people(
    out: MarkerWriter, ids: Sequence[PersonId | None] | None, positions: Floats
) -> None:
    """As grey discs, in the form that `decode_markers` reads back with their ids."""
    size, grey = (0.55, 0.55, 0.1), (0.6, 0.6, 0.6, 0.8)
    if ids is None and len(positions):  # a viewer takes an empty list for a fault
        points = np.pad(positions, ((0, 0), (0, 1)))
        out.add("detections", 0, SPHERE_LIST, points=points, scale=size, colour=grey)
    elif ids is not None:
        for number, (person, (x, y)) in enumerate(zip(ids, positions.tolist(), strict=True)):
            out.add(
                NAMED,
                number,
                CYLINDER,
                at=(x, y, 0.05),
                text="" if person is None else str(person),
                scale=size,
                colour=grey,
            )
