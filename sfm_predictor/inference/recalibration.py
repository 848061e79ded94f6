"""Scales the uncertainty of forecasts to match the errors of earlier ones.

No fixed uncertainty suits both a queue and a concourse, or both a camera and a laser.
"""

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.parallel import taken
from sfm_predictor.base.vectors import as_points
from sfm_predictor.inference.past_forecasts import Claim, PastForecasts
from sfm_predictor.inference.records import REFERENCE, SOON, Context, Modes
from sfm_predictor.inference.uncertainty import find_uncertainty
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.site import Site
from sfm_predictor.tracking.tracks import Tracks

# Seconds. A younger track has an uncertainty of its own kind, and is left out.
YOUNG = 1.5
# m/s from which the walkers' scale applies alone. Those who stand have their own.
WALKING_SPEED = 0.5
# How much more the 90 % region counts than the 50 %, since it is missed so seldom.
TAIL_WEIGHT = 3
LOG_SCALE_LIMITS = np.log([0.2, 8])


class Recalibration:
    def __init__(self, site: Site) -> None:
        self._site, self._past = site, PastForecasts()
        site.log_scale[:] = site.log_scale.clip(*LOG_SCALE_LIMITS)
        # The first second depends on the tracker more than on the place, so it is not remembered.
        self._soon = np.zeros(2), np.zeros(2)

    def log_scales(self, people: Structs) -> Floats:
        return _kinds(people) @ np.array([self._soon[0], self._site.log_scale]).T

    def is_due(self, stamp: float, tracks: Tracks) -> bool:
        return self._past.is_due(stamp) and any(tracks.states["first_seen"] < stamp - YOUNG)

    def note_forecasts(self, stamp: float, serials: Ints, context: Context, modes: Modes) -> None:
        rows = self._past.choose(stamp, np.flatnonzero(context.people["age"] > YOUNG))
        people, modes, knots = context.people[rows], taken(modes, rows), [SOON, REFERENCE]
        some = context._replace(
            people=people, log_scales=context.log_scales[rows], to_output=Pose2D()
        )
        spreads, kinds = find_uncertainty(some, modes, KNOTS[knots]), _kinds(people)
        for column, knot in enumerate(knots):
            due, means = stamp + KNOTS[[knot]], as_points(modes.starts + modes.plans[..., knot])
            for n, serial in enumerate(serials[rows].tolist()):
                mixture = means[n], modes.weights[n], spreads[n, :, column]
                self._past.keep(Claim(serial, due, *mixture, (knot, kinds[n])))

    def check_outcomes(self, tracks: Tracks, ranges: Floats) -> None:
        """Half of them should fall outside the 50 % region, and a tenth outside the 90 %."""
        for claim, _, rank in self._past.outcomes(tracks, ranges):
            (knot, shares), site = claim.note, self._site
            log_scale, counts = self._soon if knot == SOON else (site.log_scale, site.outcomes)
            miss = (rank > 0.5) - 0.5 + TAIL_WEIGHT * ((rank > 0.9) - 0.1)
            # Steps are large at first, and settle within a few hundred outcomes.
            log_scale += shares * miss * (0.01 + 0.07 / (1 + counts / 60))
            log_scale.clip(*LOG_SCALE_LIMITS, out=log_scale)
            counts += shares


def _kinds(people: Structs) -> Floats:
    """How far each person counts as standing, and as walking."""
    walking = np.minimum(people["speed"] / WALKING_SPEED, 1.0)
    return np.array([1 - walking, walking]).T
