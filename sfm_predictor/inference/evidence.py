"""What of a track shows how people walk: no extrapolation does, and no fixed thing."""

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.vectors import dot, length, scaled
from sfm_predictor.tracking.history import TIME, WEIGHT, X, Y, length_of
from sfm_predictor.tracking.tracks import Tracks, rows_in

# Metres. A track that never gets this far from where it began may be a fixed thing.
LEAST_MOVE = 1.0
# A reading is on the line between its neighbours within the rounding of a table, in m and in s.
ROUNDING, STAMP_ROUNDING = 0.0015, 0.001
# At a lower speed in m/s, or at a longer period in s, real tracks are exactly straight too.
LEAST_SPEED, LONGEST_PERIOD = 0.05, 0.27
# Noise zigzags at least twice, and at this share of the readings in motion. Turns seldom do.
ZIGZAGS, ZIGZAG_SHARE = 2, 0.15
# So many readings on a line are no chance.
LEAST_RUN = 3
# Metres off the line between its neighbours, for the last reading before someone is found again.
CORRECTION = 0.03


class Evidence:
    """Follows a tracker's tracks as they grow."""

    def __init__(self) -> None:
        self._serials, self._starts = np.zeros(0, int), np.zeros((0, 2))

    def of(self, tracks: Tracks) -> tuple[Tracks, Bools]:
        """The tracks without extrapolations, and whether each has ever moved."""
        histories, rows = tracks.histories.copy(), rows_in(self._serials, tracks.serials)
        _drop_extrapolations(histories, 1)  # a doubtful reading only waits for the next
        oldest = (histories[..., WEIGHT] > 0).sum(axis=1) - 1
        starts = histories[np.arange(len(rows)), oldest, X : Y + 1]
        starts[rows >= 0] = self._starts[rows[rows >= 0]]
        moved = norm(histories[:, 0, X : Y + 1] - starts) >= LEAST_MOVE
        starts[moved] = np.inf  # so that it holds if they come back
        self._serials, self._starts = tracks.serials, starts
        return tracks._replace(histories=histories), moved


def has_moved(track: Floats) -> bool:
    """For rows of t, x and y."""
    return bool(norm(track[:, 1:] - track[0, 1:]).max() >= LEAST_MOVE)


def measured(track: Floats) -> Floats:
    """The rows of t, x and y that are no extrapolation."""
    history = np.ones((1, len(track), 4))
    history[0, :, :WEIGHT] = track[::-1]
    _drop_extrapolations(history, LEAST_RUN)
    return history[0, history[0, :, WEIGHT] > 0, :WEIGHT][::-1]


@kernel
def _drop_extrapolations(histories: Floats, least_at_end: int) -> None:
    """A noisy track that runs exactly straight, to its end or to a correction, had been lost."""
    for history in histories:
        count, run, moving, zigzags, noisy, last = length_of(history), 0, 0, 0, False, 0j
        for k in range(count - 2, 0, -1):
            older, newer = history[k + 1], history[k - 1]
            span = max(newer[TIME] - older[TIME], 1e-9)
            velocity = scaled(complex(newer[X] - older[X], newer[Y] - older[Y]), 1 / span)
            off = complex(history[k, X] - older[X], history[k, Y] - older[Y])
            off -= scaled(velocity, history[k, TIME] - older[TIME])
            speed, apart = length(velocity), length(off)
            rounding = ROUNDING + STAMP_ROUNDING * speed
            if apart < rounding and speed > LEAST_SPEED and span < 2 * LONGEST_PERIOD:
                run, last = run + 1, 0j
                continue
            if noisy and run >= LEAST_RUN and apart > CORRECTION:
                history[k : k + run + 1, WEIGHT] = run = 0
            off = off if apart > 2 * rounding else 0j
            moving, run = moving + run + (speed > LEAST_SPEED), 0
            zigzags, last = zigzags + (dot(off, last) < 0), off
            noisy = zigzags >= max(ZIGZAGS, ZIGZAG_SHARE * moving)
        if noisy and run >= least_at_end:
            history[: run + 1, WEIGHT] = 0
        kept = 0
        for k in range(count):
            if history[k, WEIGHT] > 0:
                for column in range(4):
                    history[kept, column] = history[k, column]
                kept += 1
        history[kept:count, WEIGHT] = 0
