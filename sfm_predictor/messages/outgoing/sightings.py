"""An observation as markers, from which `decode_markers` reads back all that it holds."""

import numpy as np

from sfm_predictor.base.arrays import Struct
from sfm_predictor.messages.outgoing.marker_writer import MarkerWriter, draw_people
from sfm_predictor.messages.wire import names
from sfm_predictor.tracking.observation import Observation
from sfm_predictor.tracking.person import kinds_of, unreported

_COLOUR, _ARROW_SIZE = (0.3, 0.5, 0.8, 0.8), (0.04, 0.1, 0.1)


def encode_observation(stamp: int, frame: str, seen: Observation) -> bytes:
    out, reported = MarkerWriter(stamp, frame, lifetime=1.0), seen.reported
    # Bare positions go out as one list, whose points have no numbers to refer to.
    is_plain = reported.tobytes() == unreported(len(reported)).tobytes()
    draw_people(out, seen.ids or (None if is_plain else [None] * len(reported)), seen.positions)
    people = zip(seen.positions.tolist(), kinds_of(reported), reported, strict=True)
    for number, ((x, y), kind, person) in enumerate(people):
        if kind:
            out.add(names.KIND, number, names.TEXT, at=(x, y, 0.5), scale=(0, 0, 0.25), text=kind)
        if (width := 2 * person["radius"]) > 0:
            disc = width, width, 0.02
            out.add(names.RADIUS, number, names.CYLINDER, at=(x, y, 0), scale=disc, colour=_COLOUR)
        for namespace, shape, size, ends in (
            (names.HEADING, names.ARROW, _ARROW_SIZE, [person["heading"]]),
            (names.VELOCITY, names.ARROW, _ARROW_SIZE, [person["velocity"]]),
            (names.COVARIANCE, names.LINE_LIST, (0.02, 0, 0), _semi_axes(person)),
        ):
            if np.isfinite(ends).all():
                points = np.array([(one.real, one.imag, 0) for end in ends for one in (0j, end)])
                out.add(
                    namespace,
                    number,
                    shape,
                    at=(x, y, 0.1),
                    scale=size,
                    colour=_COLOUR,
                    points=points,
                )
    return out.bytes()


@np.errstate(invalid="ignore")
def _semi_axes(person: Struct) -> list[complex]:
    """Of the ellipse at one standard deviation."""
    variance, elongation = person["variance"], person["elongation"]
    longer, shorter = np.sqrt(variance * (1 + np.array([1, -1]) * abs(elongation)))
    along = np.exp(0.5j * np.angle(elongation))
    return [longer * along, shorter * along * 1j]
