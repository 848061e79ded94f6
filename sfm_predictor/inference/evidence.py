"""What of a track shows how people walk: no extrapolation does, and no fixed thing."""

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.vectors import dot, scaled, squared
from sfm_predictor.tracking.history import TIME, WEIGHT, X, Y, length_of, reading
from sfm_predictor.tracking.tracks import Tracks, rows_in

# Metres. A track that never gets this far from where it began may be a fixed thing.
LEAST_MOVE = 1.0
# A reading is on the line between its neighbours within the rounding of a table, in m and in s.
ROUNDING, STAMP_ROUNDING = 0.0015, 0.002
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
        self._ranges = np.zeros(0)

    def of(self, tracks: Tracks) -> tuple[Tracks, Floats]:
        """The tracks without extrapolations, and the furthest each has been from its start."""
        histories, rows = tracks.histories.copy(), rows_in(self._serials, tracks.serials)
        _drop_extrapolations(histories, 1)  # a doubtful reading only waits for the next
        starts, ranges = np.empty((len(rows), 2)), np.zeros(len(rows))
        old = rows >= 0
        starts[old], ranges[old] = self._starts[rows[old]], self._ranges[rows[old]]
        for new in np.flatnonzero(~old).tolist():
            starts[new] = histories[new, length_of(histories[new]) - 1, X : Y + 1]
        ranges = np.maximum(ranges, norm(histories[:, 0, X : Y + 1] - starts))
        self._serials, self._starts, self._ranges = tracks.serials, starts, ranges
        return tracks._replace(histories=histories), ranges


def has_moved(track: Floats) -> bool:
    """Whether a track, as rows of t, x and y, ever gets far from its start."""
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
            span = max(history[k - 1, TIME] - history[k + 1, TIME], 1e-9)
            older = reading(history, k + 1)
            velocity = scaled(reading(history, k - 1) - older, 1 / span)
            since = history[k, TIME] - history[k + 1, TIME]
            off = reading(history, k) - older - scaled(velocity, since)
            moves, apart = squared(velocity) > LEAST_SPEED**2, squared(off)
            rounding = ROUNDING**2 + STAMP_ROUNDING**2 * squared(velocity)
            if apart < rounding and moves and span < 2 * LONGEST_PERIOD:
                run, last = run + 1, 0j
                continue
            if noisy and run >= LEAST_RUN and apart > CORRECTION**2:
                history[k : k + run + 1, WEIGHT] = run = 0
            off = off if apart > 4 * rounding else 0j
            moving, run = moving + run + moves, 0
            zigzags, last = zigzags + (dot(off, last) < 0), off
            noisy = zigzags >= max(ZIGZAGS, ZIGZAG_SHARE * moving)
        if noisy and run >= least_at_end:
            history[: run + 1, WEIGHT] = 0
        kept = 0
        for k in range(count):
            if history[k, WEIGHT] > 0:
                for column in range(4 if kept < k else 0):
                    history[kept, column] = history[k, column]
                kept += 1
        history[kept:count, WEIGHT] = 0
