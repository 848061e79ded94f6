"""An observation as markers, from which `decode_markers` reads back all that it holds."""

from collections.abc import Iterator, Sequence

import numpy as np

from sfm_predictor.base.arrays import Floats, Struct, Structs
from sfm_predictor.forecast import PersonId
from sfm_predictor.messages.outgoing.marker_writer import Marker, encode_marker_array
from sfm_predictor.messages.wire import names
from sfm_predictor.tracking.person import kinds_of

LIFETIME = 1.0
_DISC, _ARROW = (0.55, 0.55, 0.1), (0.04, 0.1, 0.1)
_GREY, _BLUE = (0.6, 0.6, 0.6, 0.8), (0.3, 0.5, 0.8, 0.8)


def encode_people(
    stamp: int,
    frame: str,
    ids: Sequence[PersonId | None] | None,
    positions: Floats,
    reported: Structs | None = None,
) -> bytes:
    markers = [] if reported is None else [*_details(positions, reported)]
    if ids is not None or markers:
        for n, (x, y) in enumerate(positions.tolist()):
            text = "" if ids is None or ids[n] is None else str(ids[n])
            disc = Marker(names.NAMED, n, names.CYLINDER, _DISC, _GREY, (x, y, 0.05), text=text)
            markers.append(disc)
    elif len(positions):  # a viewer takes an empty list for a fault
        points = np.pad(positions, ((0, 0), (0, 1)))
        markers = [Marker("detections", 0, names.SPHERE_LIST, _DISC, _GREY, points=points)]
    return encode_marker_array(stamp, frame, LIFETIME, markers)


def _details(positions: Floats, reported: Structs) -> Iterator[Marker]:
    for n, kind in enumerate(kinds_of(reported)):
        (x, y), person = positions[n], reported[n]
        if kind:
            yield Marker(names.KIND, n, names.TEXT, (0, 0, 0.25), at=(x, y, 0.5), text=kind)
        if (width := 2 * person["radius"]) > 0:
            yield Marker(names.RADIUS, n, names.CYLINDER, (width, width, 0.02), _BLUE, (x, y, 0))
        for namespace, shape, size, ends in (
            (names.HEADING, names.ARROW, _ARROW, [person["heading"]]),
            (names.VELOCITY, names.ARROW, _ARROW, [person["velocity"]]),
            (names.COVARIANCE, names.LINE_LIST, (0.02, 0, 0), _semi_axes(person)),
        ):
            if np.isfinite(ends).all():
                points = np.array([(one.real, one.imag, 0) for end in ends for one in (0j, end)])
                yield Marker(namespace, n, shape, size, _BLUE, (x, y, 0.1), points)


@np.errstate(invalid="ignore")
def _semi_axes(person: Struct) -> list[complex]:
    """The semi-axes of their position's ellipse, at one standard deviation."""
    variance, elongation = person["variance"], person["elongation"]
    longer, shorter = np.sqrt(variance * (1 + np.array([1, -1]) * abs(elongation)))
    along = np.exp(0.5j * np.angle(elongation))
    return [longer * along, shorter * along * 1j]
