"""What a recording shows of the trackers that made it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.evaluation.near_future import YOUNG
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.inference.evidence import has_moved, measured

# Seconds. A larger gap between a stamp and its arrival means that they are on different clocks.
CLOCKS_APART = 5.0
# The median length of a round Gaussian of unit deviation.
MEDIAN_LENGTH = 1.1774


class TrackerTraits(NamedTuple):
    """A tracker's medians, in seconds and metres, with None where the recording does not tell."""

    topic: str
    rate: float | None
    delay: float | None
    noise: float | None
    tracks: int
    track_length: float
    short_tracks: float  # the share that end while still young
    extrapolated: float  # the share of the readings
    fixed: float  # and that in tracks which never move, though not young
    most_at_once: int


def describe(recorded: Recorded, delays: Mapping[str, Sequence[float]]) -> list[TrackerTraits]:
    """`delays` are from stamp to arrival, by source."""
    described, seen = [], recorded.as_seen()
    for source in dict.fromkeys(one.source for one in recorded.observations if one.ids):
        frames = [one for one in recorded.observations if one.source == source]
        people = {int(person) for one in frames for person in one.ids or () if person is not None}
        tracks = [seen.tracks[person] for person in people]
        lengths = np.array([track[-1, 0] - track[0, 0] for track in tracks])
        real, sizes = [*map(measured, tracks)], np.array([*map(len, tracks)])
        fixed = (lengths >= YOUNG) & [not has_moved(track) for track in real]
        period = _median(np.diff(np.unique([one.stamp for one in frames])))
        delay = _median(np.array(delays.get(source, ())))
        traits = TrackerTraits(
            topic=source,
            rate=period and 1 / period,
            # Exactly zero means that one of the two times was made from the other.
            delay=delay if delay and abs(delay) < CLOCKS_APART else None,
            noise=_median(np.concatenate([*map(_scatter, tracks)])),
            tracks=len(tracks),
            track_length=float(np.median(lengths)),
            short_tracks=float(np.mean(lengths < YOUNG)),
            extrapolated=float(1 - sum(map(len, real)) / sizes.sum()),
            fixed=float(sizes[fixed].sum() / sizes.sum()),
            most_at_once=max(len(one.positions) for one in frames),
        )
        described.append(traits)
    return described


def _scatter(track: Floats) -> Floats:
    """Each reading's distance from the line between its neighbours. The median is the deviation."""
    track = track[np.diff(track[:, 0], prepend=-np.inf) > 0]
    before, this, after = track[:-2], track[1:-1], track[2:]
    share = ((this - before)[:, 0] / (after - before)[:, 0])[:, None]
    off = norm((this - before - share * (after - before))[:, 1:])
    return off / np.sqrt(1 + share**2 + (1 - share) ** 2)[:, 0] / MEDIAN_LENGTH


def _median(values: Floats) -> float | None:
    return float(np.median(values)) if len(values) else None
