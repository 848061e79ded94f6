"""People drawn as RViz markers, where one person is often several markers."""

from collections import Counter, defaultdict
from itertools import compress
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree
from transforms3d.quaternions import quat2mat

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.vectors import as_vectors
from sfm_predictor.messages.incoming.detections import Detection, heading_of, person_id
from sfm_predictor.messages.wire import names
from sfm_predictor.messages.wire.fields import Vector3, header_of, quaternion, vector
from sfm_predictor.settings.config import InputConfig

# How well each shape stands for a person's place, best first.
_LISTS = (names.SPHERE_LIST, names.CUBE_LIST, names.POINTS)
_SOLIDS = (names.CYLINDER, names.MESH, names.CUBE, names.SPHERE)
_OF_POINTS = (*_LISTS, names.LINE_STRIP)
_SHAPES = (*_SOLIDS, *_OF_POINTS, names.ARROW, names.TEXT)
# Markers of one shape in different namespaces are one person if they are this close.
ONE_SPOT = 0.15
# A body has this many joints at least. Most are within the first of these metres of another, as
# people's centres never are, and most within the second of its middle.
LEAST_JOINTS, BONE, LIMB = 8, 0.33, 0.9
# Metres between two joints that are of one body, if nothing else tells.
LONGEST_BONE = 0.6
# The Azure Kinect's driver numbers a joint's marker with 100 times its body's id, plus its own.
IDS_A_BODY = 100


@np.errstate(invalid="ignore")  # a place may be infinite
def decode_markers(message: Any, options: InputConfig) -> list[Detection]:
    """Reads the most body-like shape in the message, and takes the rest for decoration."""
    markers = [one for one in message.markers if one.action == names.ADD]
    wanted = [one for one in markers if options.marker_namespace in ("", one.ns)]
    if any(one.ns == names.NAMED for one in wanted):
        return _named_people(markers)
    drawn = [one for one in wanted if len(one.points) or one.type not in _OF_POINTS]
    shape = min({one.type for one in drawn} & {*_SHAPES}, key=_SHAPES.index, default=None)
    markers = [one for one in drawn if one.type == shape]
    if shape in _LISTS:
        return [Detection(*header_of(one), None, at) for one in markers for at in _listed(one)]
    places = np.reshape([*map(_position, markers)], (-1, 3))
    if shape != names.LINE_STRIP and (bodies := _bodies(markers, places)):
        return bodies
    flat, copies = as_vectors(places[:, :2]), np.zeros(len(markers), bool)
    _, spaces = np.unique([marker.ns for marker in markers], return_inverse=True)
    # Only the first of the markers that several namespaces put on one spot is kept.
    for n in range(len(markers)) if spaces.any() else ():
        if not copies[n]:
            copies[n:] |= (np.abs(flat[n:] - flat[n]) < ONE_SPOT) & (spaces[n:] != spaces[n])
    markers = [*compress(markers, ~copies)]
    uses = Counter(marker.id for marker in markers)
    return [_person(marker, uses[marker.id]) for marker in markers]


def _named_people(markers: list[Any]) -> list[Detection]:
    """The markers that `play` sends. They have no label, since they were picked by class before."""
    reported: dict[int, dict[str, Any]] = defaultdict(dict)
    for one in markers:
        if one.ns == names.KIND:
            reported[one.id]["kind"] = one.text
        elif one.ns == names.RADIUS:
            reported[one.id]["radius"] = one.scale.x / 2
        elif one.ns in (names.HEADING, names.VELOCITY):
            reported[one.id][one.ns.removeprefix(f"{names.NAMED}/")] = vector(one.points[1])
        elif one.ns == names.COVARIANCE:
            axes = np.array([*map(vector, one.points)])
            reported[one.id]["covariance"] = (axes.T @ axes).ravel()
    return [
        _person(one)._replace(id=one.text or None, reported=reported[one.id], least_radius=0)
        for one in markers
        if one.ns == names.NAMED
    ]


def _listed(marker: Any) -> list[Vector3]:
    """A list is of people, or of one body's joints."""
    places = [_placed(marker, point) for point in marker.points]
    return [vector(np.mean(places, axis=0))] if _is_body(np.array(places)) else places


def _person(marker: Any, uses: int = 1) -> Detection:
    """Only a cube and an arrow show which way they face, and a scale is seldom a person's size."""
    # A namespace with digits in it is a track's name or UUID, and the id then numbers its parts.
    named = any(character.isdigit() for character in marker.ns) and marker.id == 0
    name = f"{marker.ns}/{marker.id}" if named or uses > 1 else int(marker.id)
    at = _position(marker)
    heading = heading_of(marker.pose) if marker.type in (names.CUBE, names.ARROW) else None
    if marker.type == names.ARROW and len(marker.points) > 1:
        heading = vector(np.subtract(_placed(marker, marker.points[1]), at))
    return Detection(*header_of(marker), name, at, {"heading": heading} if heading else {})


def _position(marker: Any) -> Vector3:
    if marker.type == names.LINE_STRIP:  # a trail, which ends at the person
        return _placed(marker, marker.points[-1])
    if marker.type == names.ARROW and len(marker.points):
        return _placed(marker, marker.points[0])
    return vector(marker.pose)


def _placed(marker: Any, point: Any) -> Vector3:
    rotation = quat2mat(quaternion(marker.pose.orientation))
    return vector(rotation @ vector(point) + vector(marker.pose))


def _bodies(markers: list[Any], places: Floats) -> list[Detection]:
    """The bodies, if most markers are joints. Namespaces or ids tell them apart, or else gaps."""
    if not _are_joints(places):
        return []
    tree = cKDTree(places)
    _, touching = connected_components(tree.sparse_distance_matrix(tree, LONGEST_BONE))
    found: list[Detection] = []
    for keys in ([one.ns for one in markers], [one.id // IDS_A_BODY for one in markers], touching):
        groups = defaultdict(list)
        for row, key in enumerate(keys):
            groups[key].append(row)
        bodies = {key: rows for key, rows in groups.items() if _is_body(places[rows])}
        if len(bodies) > len(found) and sum(map(len, bodies.values())) > len(places) / 2:
            found = []
            for key, rows in bodies.items():
                name, at = None if keys is touching else person_id(key), places[rows].mean(axis=0)
                found.append(Detection(*header_of(markers[rows[0]]), name, vector(at)))
    return found


def _is_body(joints: Floats) -> bool:
    reaches = np.linalg.norm(joints - joints.mean(axis=0), axis=1)
    return _are_joints(joints) and bool(np.median(reaches) < LIMB)


def _are_joints(places: Floats) -> bool:
    enough = len(places) >= LEAST_JOINTS and np.isfinite(places).all()
    return bool(enough and 0 < np.median(cKDTree(places).query(places, [2])[0]) < BONE)
