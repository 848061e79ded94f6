"""People drawn as RViz markers, where one person is often several markers."""

import math
from collections import Counter, defaultdict
from typing import Any

import numpy as np
from transforms3d.quaternions import quat2mat

from sfm_predictor.forecast import PersonId
from sfm_predictor.messages.incoming.detections import Detection, heading_of
from sfm_predictor.messages.incoming.skeletons import bodies_among, is_body
from sfm_predictor.messages.wire.fields import Vector, header_of, quaternion, vector
from sfm_predictor.messages.wire.names import (
    ADD,
    ARROW,
    COVARIANCE,
    CUBE,
    CUBE_LIST,
    CYLINDER,
    HEADING,
    KIND,
    LINE_STRIP,
    MESH,
    NAMED,
    POINTS,
    RADIUS,
    SPHERE,
    SPHERE_LIST,
    TEXT,
    VELOCITY,
)
from sfm_predictor.settings.config import InputConfig

# How well each shape stands for a person's place, best first.
_SHAPES = (CYLINDER, MESH, CUBE, SPHERE, SPHERE_LIST, CUBE_LIST, POINTS, LINE_STRIP, ARROW, TEXT)
_LISTS = (CUBE_LIST, SPHERE_LIST, POINTS)
# Markers of one shape in different namespaces are one person if they are this close.
SAME_PERSON = 0.15


def decode_markers(message: Any, options: InputConfig) -> list[Detection]:
    """Reads the most body-like shape in the message, and takes the rest for decoration."""
    markers = getattr(message, "markers", [message])
    if any(marker.ns == NAMED for marker in markers) and options.marker_namespace in ("", NAMED):
        return _named_people([marker for marker in markers if marker.action == ADD])
    markers = [
        marker
        for marker in markers
        if marker.action == ADD
        and marker.type in _SHAPES
        and options.marker_namespace in ("", marker.ns)
        and (len(marker.points) or marker.type not in (*_LISTS, LINE_STRIP))
    ]
    shape = min((marker.type for marker in markers), key=_SHAPES.index, default=None)
    markers = [marker for marker in markers if marker.type == shape]
    if shape in _LISTS:
        return [person for marker in markers for person in _listed(marker)]
    places = [*map(_position, markers)]
    if bodies := shape != LINE_STRIP and bodies_among(markers, np.array(places)):
        return [
            Detection(*header_of(markers[rows[0]]), name, _middle([places[row] for row in rows]))
            for name, rows in bodies
        ]
    people: list[tuple[Any, Vector]] = []
    several_namespaces = len({marker.ns for marker in markers}) > 1
    for marker, at in zip(markers, places, strict=True):
        if not several_namespaces or not any(
            other.ns != marker.ns and math.dist(at[:2], there[:2]) < SAME_PERSON
            for other, there in people
        ):
            people.append((marker, at))
    uses = Counter(marker.id for marker, _ in people)
    return [
        Detection(*header_of(one), _id(one, uses[one.id]), at, _reported(one)) for one, at in people
    ]


def _named_people(markers: list[Any]) -> list[Detection]:
    """Our own. They have no label, since they were picked by class before they were drawn."""
    reported: dict[int, dict[str, Any]] = defaultdict(dict)
    covariances: dict[int, tuple[float, ...]] = defaultdict(tuple)
    for one in markers:
        if one.ns == KIND:
            reported[one.id]["kind"] = one.text
        elif one.ns == RADIUS:
            reported[one.id]["radius"] = one.scale.x / 2
        elif one.ns in (HEADING, VELOCITY):
            reported[one.id][one.ns.removeprefix(f"{NAMED}/")] = vector(one.points[1])
        elif one.ns == COVARIANCE:
            axes = np.array([*map(vector, one.points)])
            covariances[one.id] = tuple((axes.T @ axes).flat)
    return [
        Detection(
            *header_of(one),
            str(one.text) or None,
            vector(one.pose),
            reported[one.id],
            covariance=covariances[one.id],
            least_radius=0,
        )
        for one in markers
        if one.ns == NAMED
    ]


def _listed(marker: Any) -> list[Detection]:
    """A list is of people, or of one body's joints."""
    places = [_placed(marker, point) for point in marker.points]
    places = [_middle(places)] if is_body(np.array(places)) else places
    return [Detection(*header_of(marker), None, at) for at in places]


def _middle(joints: list[Vector]) -> Vector:
    x, y, z = np.mean(joints, axis=0).tolist()
    return x, y, z


def _id(marker: Any, uses: int) -> PersonId | None:
    # A namespace with digits in it is a track's name or UUID, and the id then numbers its parts.
    named = any(character.isdigit() for character in marker.ns) and marker.id == 0
    return f"{marker.ns}/{marker.id}" if named or uses > 1 else int(marker.id)


def _position(marker: Any) -> Vector:
    if marker.type == LINE_STRIP:  # a trail, which ends at the person
        return _placed(marker, marker.points[-1])
    if marker.type == ARROW and len(marker.points):
        return _placed(marker, marker.points[0])
    return vector(marker.pose)


def _reported(marker: Any) -> dict[str, Vector]:
    """Only a cube and an arrow show which way they face, and a scale is seldom a person's size."""
    if marker.type == ARROW and len(marker.points) > 1:
        x, y, z = np.subtract(_placed(marker, marker.points[1]), _position(marker))
        return {"heading": (x, y, z)}
    heading = heading_of(marker.pose) if marker.type in (CUBE, ARROW) else None
    return {"heading": heading} if heading else {}


def _placed(marker: Any, point: Any) -> Vector:
    x, y, z = quat2mat(quaternion(marker.pose.orientation)) @ vector(point) + vector(marker.pose)
    return x, y, z
