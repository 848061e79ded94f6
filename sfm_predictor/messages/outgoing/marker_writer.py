"""Writes a visualization_msgs/MarkerArray."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.messages.wire.cdr import Cdr, to_nanoseconds
from sfm_predictor.messages.wire.names import ADD, DELETE_ALL


class Marker(NamedTuple):
    """The fields of a visualization_msgs/Marker that this package sets."""

    namespace: str
    number: int
    shape: int
    scale: Sequence[float] = (1, 1, 1)
    colour: Sequence[float] = (1, 1, 1, 1)
    at: Sequence[float] = (0, 0, 0)
    points: Floats = np.zeros((0, 3))
    colours: Floats = np.zeros((0, 4))
    text: str = ""
    action: int = ADD
    frame_locked: bool = False


def encode_marker_array(stamp: int, frame: str, lifetime: float, drawn: Iterable[Marker]) -> bytes:
    """The array opens by deleting every earlier marker, so that none lingers."""
    markers = [Marker("", 0, 0, action=DELETE_ALL), *drawn]
    out = Cdr().put("I", len(markers))
    for one in markers:
        out.header(stamp, frame).string(one.namespace).put("i", one.number, one.shape, one.action)
        out.put("d", *one.at, 0, 0, 0, 1, *one.scale).put("f", *one.colour)
        out.time(to_nanoseconds(lifetime)).put("?", one.frame_locked)
        out.rows(one.points).rows(one.colours, "<f4")
        out.string("").header(0, "").string("").put("I", 0, 0)  # no texture
        out.string(one.text).string("").string("").put("I", 0).put("?", False)  # no mesh
    return out.bytes()


def raised(points: Floats, height: float) -> Floats:
    """The points at that height, on a binary grid of about a millimetre, which compresses well."""
    points = np.pad(points.reshape(-1, 2), ((0, 0), (0, 1)), constant_values=height)
    return np.rint(points * 1024) / 1024
