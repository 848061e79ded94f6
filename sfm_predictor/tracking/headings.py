"""How far a tracker's headings are believed: as far as its new tracks have then gone that way.

Only a track's first heading is judged. A later one may be worked out from the motion so far, and
would then agree with it and say nothing of someone who has just appeared.
"""

import numpy as np

from sfm_predictor.base.arrays import Floats, Struct
from sfm_predictor.base.jit import helper
from sfm_predictor.base.vectors import dot, length, scaled, squared
from sfm_predictor.tracking.history import TIME, length_of, reading

FACING = np.dtype(
    [
        ("first", complex),  # the first heading, until it is judged; else 0
        ("believed", complex),  # the newest, with a length from 0 to 1 for how far
        ("speed", float),  # m/s: the mean of the tracker's new tracks
    ]
)
# Seconds after the first sighting at which its heading is judged.
JUDGED_AFTER = 0.6
# Sums over the tracks that were judged, in which each counts this much of the next.
TRACKS, SPEEDS, SQUARES, AGREEING = range(4)
KEPT = 0.98
# As if of two walkers, whose headings were of little use: trust has to be earned.
FIRST_AGREEMENT = 2.0, 2.0, 2.0, 0.3


@helper
def take_heading(facing: Struct, heading: complex, history: Floats, sums: Floats) -> None:
    """With a reading that has just gone into the history. `heading` is NaN if it has none."""
    if not squared(heading) > 0:
        return
    oldest = length_of(history) - 1
    age = history[0, TIME] - history[oldest, TIME]
    if age == 0:
        facing["first"] = heading
    elif age >= JUDGED_AFTER and facing["first"] != 0:
        velocity = scaled(reading(history, 0) - reading(history, oldest), 1 / age)
        speed = length(velocity)
        # By speed, since the way that someone faces while they stand proves nothing.
        for k, one in enumerate((1.0, speed, speed**2, speed * dot(velocity, facing["first"]))):
            sums[k] = KEPT * sums[k] + one
        facing["first"] = 0j
    # Squared, so that what agrees by chance counts for little.
    facing["believed"] = scaled(heading, max(sums[AGREEING] / (sums[SQUARES] + 1e-9), 0.0) ** 2)
    facing["speed"] = sums[SPEEDS] / sums[TRACKS]
