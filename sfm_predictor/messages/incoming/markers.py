"""People drawn as RViz markers, where one person is often several markers."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np
from transforms3d.quaternions import quat2mat

from sfm_predictor.base.vectors import as_vectors
from sfm_predictor.forecast import PersonId
from sfm_predictor.messages.incoming.detections import Detection, heading_of
from sfm_predictor.messages.incoming.skeletons import bodies_among, is_body
from sfm_predictor.messages.wire import names
from sfm_predictor.messages.wire.fields import Vector3, header_of, quaternion, vector
from sfm_predictor.settings.config import InputConfig

# How well each shape stands for a person's place, best first.
_LISTS = (names.SPHERE_LIST, names.CUBE_LIST, names.POINTS)
_SOLIDS = (names.CYLINDER, names.MESH, names.CUBE, names.SPHERE)
_SHAPES = (*_SOLIDS, *_LISTS, names.LINE_STRIP, names.ARROW, names.TEXT)
# Markers of one shape in different namespaces are one person if they are this close.
ONE_SPOT = 0.15


@np.errstate(invalid="ignore")  # a place may be infinite
def decode_markers(message: Any, options: InputConfig) -> list[Detection]:
    """Reads the most body-like shape in the message, and takes the rest for decoration."""
    markers = [one for one in getattr(message, "markers", [message]) if one.action == names.ADD]
    if any(marker.ns == names.NAMED for marker in markers) and options.marker_namespace in (
        "",
        names.NAMED,
    ):
        return _named_people(markers)
    markers = [
        marker
        for marker in markers
        if marker.type in _SHAPES
        and options.marker_namespace in ("", marker.ns)
        and (len(marker.points) or marker.type not in (*_LISTS, names.LINE_STRIP))
    ]
    shape = min((marker.type for marker in markers), key=_SHAPES.index, default=None)
    markers = [marker for marker in markers if marker.type == shape]
    if shape in _LISTS:
        return [person for marker in markers for person in _listed(marker)]
    places = [*map(_position, markers)]
    if bodies := shape != names.LINE_STRIP and bodies_among(markers, np.array(places)):
        return [
            Detection(*header_of(markers[rows[0]]), name, vector(np.take(places, rows, 0).mean(0)))
            for name, rows in bodies
        ]
    flat, copies = as_vectors(np.reshape(places, (-1, 3))[:, :2]), np.zeros(len(markers), bool)
    _, spaces = np.unique([marker.ns for marker in markers], return_inverse=True)
    # Only the first of the markers that several namespaces put on one spot is kept.
    for n in range(len(markers)) if spaces.any() else ():
        if not copies[n]:
            copies[n:] |= (np.abs(flat[n:] - flat[n]) < ONE_SPOT) & (spaces[n:] != spaces[n])
    people = [(marker, places[n]) for n, marker in enumerate(markers) if not copies[n]]
    uses = Counter(marker.id for marker, _ in people)
    return [
        Detection(*header_of(one), _id(one, uses[one.id]), at, _reported(one)) for one, at in people
    ]


def _named_people(markers: list[Any]) -> list[Detection]:
    """The markers that `play` sends. They have no label, since they were picked by class before."""
    reported: dict[int, dict[str, Any]] = defaultdict(dict)
    covariances: dict[int, tuple[float, ...]] = defaultdict(tuple)
    for one in markers:
        if one.ns == names.KIND:
            reported[one.id]["kind"] = one.text
        elif one.ns == names.RADIUS:
            reported[one.id]["radius"] = one.scale.x / 2
        elif one.ns in (names.HEADING, names.VELOCITY):
            reported[one.id][one.ns.removeprefix(f"{names.NAMED}/")] = vector(one.points[1])
        elif one.ns == names.COVARIANCE:
            axes = np.array([*map(vector, one.points)])
            covariances[one.id] = tuple((axes.T @ axes).flat)
    return [
        Detection(
            *header_of(one), str(one.text) or None, vector(one.pose), reported[one.id]
        )._replace(covariance=covariances[one.id], least_radius=0)
        for one in markers
        if one.ns == names.NAMED
    ]


def _listed(marker: Any) -> list[Detection]:
    """A list is of people, or of one body's joints."""
    places = [_placed(marker, point) for point in marker.points]
    places = [vector(np.mean(places, axis=0))] if is_body(np.array(places)) else places
    return [Detection(*header_of(marker), None, at) for at in places]


def _id(marker: Any, uses: int) -> PersonId | None:
    # A namespace with digits in it is a track's name or UUID, and the id then numbers its parts.
    named = any(character.isdigit() for character in marker.ns) and marker.id == 0
    return f"{marker.ns}/{marker.id}" if named or uses > 1 else int(marker.id)


def _position(marker: Any) -> Vector3:
    if marker.type == names.LINE_STRIP:  # a trail, which ends at the person
        return _placed(marker, marker.points[-1])
    if marker.type == names.ARROW and len(marker.points):
        return _placed(marker, marker.points[0])
    return vector(marker.pose)


def _reported(marker: Any) -> dict[str, Vector3]:
    """Only a cube and an arrow show which way they face, and a scale is seldom a person's size."""
    if marker.type == names.ARROW and len(marker.points) > 1:
        tail, tip = (_placed(marker, point) for point in marker.points[:2])
        return {"heading": vector(np.subtract(tip, tail))}
    heading = heading_of(marker.pose) if marker.type in (names.CUBE, names.ARROW) else None
    return {"heading": heading} if heading else {}


def _placed(marker: Any, point: Any) -> Vector3:
    rotation = quat2mat(quaternion(marker.pose.orientation))
    return vector(rotation @ vector(point) + vector(marker.pose))
