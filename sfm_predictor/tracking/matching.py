"""What positions alone say of which track a reading belongs to."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.geometry import norm
from sfm_predictor.tracking.association import assign, nearest_to
from sfm_predictor.tracking.history import MERGE_TIME, TIME, WEIGHT, Expected, X, Y, expectations
from sfm_predictor.tracking.outliers import FASTEST, SWAY
from sfm_predictor.tracking.tracks import Tracks

# m/s at which a person can stray from a track's line, once and before its velocity is known.
STRAY_SPEED, UNKNOWN_SPEED = 1.0, 2.5
# A reading is in its place within SWAY and this many standard deviations of the track's noise.
IN_PLACE = 3.0
# Two ids are swapped if both are this many metres off, and this many times nearer the other way.
DOUBTFUL, SWAP_RATIO = 0.1, 2.0
# The same for one id that has moved to a person whose own is missing.
THEFT, THEFT_RATIO = 0.35, 3.0
# m/s². What a swerve this hard explains is not held against an id.
SWERVE = 2.5
# A track is confirmed by this many sightings.
CONFIRMED = 3
# A thing flickers if it is in less than this share of the frames. It is fixed below this, in m/s.
FLICKERING, FIXED_SPEED = 0.6, 0.3
# A frame has been missed after this many of the tracker's periods.
MISSED = 1.5
# A hidden walker went on for this many seconds at least, and at most this many times as fast.
WENT_ON, HURRY = 0.3, 1.3


class Whereabouts(NamedTuple):
    """The tracks, and where they should be at the time of one frame."""

    tracks: Tracks
    expected: Expected
    stamp: float

    @classmethod
    def of(cls, tracks: Tracks, stamp: float) -> "Whereabouts":
        expected = expectations(tracks.histories, stamp)
        # With one sample to go by, a reading that was held back is as good a guide.
        for row in tracks.held[:, 0, WEIGHT].nonzero()[0]:
            if expected.periods[row]:
                continue
            first, second = tracks.histories[row, 0], tracks.held[row, 0]
            onward = (stamp - first[TIME]) / max(second[TIME] - first[TIME], MERGE_TIME)
            expected.positions[row] += onward * (second - first)[X : Y + 1]
        return cls(tracks, expected, stamp)

    def gates(self, gate: float) -> Floats:
        """How far from its line each person may have got."""
        elapsed = np.abs(self.stamp - self.tracks.histories[:, 0, TIME])
        return gate + np.where(self.expected.periods > 0, STRAY_SPEED, UNKNOWN_SPEED) * elapsed

    def in_place(self) -> Floats:
        return SWAY + IN_PLACE * self.tracks.noise

    def flickering(self, period: float) -> Bools:
        """Those that may be chair legs or reflections, and so are only joined in place."""
        tracks = self.tracks
        frames = (self.stamp - tracks.first_seen) / period
        fixed = (tracks.sightings > 1) & (norm(self.expected.velocities) < FIXED_SPEED)
        missed = self.stamp - tracks.last_seen > MISSED * period
        return (missed & (tracks.sightings < CONFIRMED)) | (
            fixed & (tracks.sightings < FLICKERING * frames)
        )


def could_reach(where: Whereabouts, rows: Ints, positions: Floats, gate: float) -> Ints:
    """Those of the tracks that could have walked to the position that is nearest to their line."""
    nearest = nearest_to(where.expected.positions[rows], positions)
    moves = positions[nearest] - where.tracks.histories[rows, 0, X : Y + 1]
    velocities, unseen = where.expected.velocities[rows], where.stamp - where.tracks.last_seen[rows]
    speeds = norm(velocities)
    onward = (moves * velocities).sum(axis=1) > WENT_ON * speeds**2
    return rows[onward & (norm(moves) < gate + HURRY * speeds * unseen)]


def swaps(where: Whereabouts, positions: Floats, rows: Ints) -> dict[int, int]:
    """Readings whose id has gone to another person, each with the row of that person's track.

    `rows` are the tracks that the readings' ids lead to.
    """
    tracks, expected = where.tracks, where.expected.positions
    own = norm(positions - expected.take(rows, 0))
    swerved = SWERVE * (where.stamp - tracks.histories[:, 0, TIME][rows]) ** 2 / 2
    in_doubt = own > DOUBTFUL + tracks.noise[rows] + swerved
    (doubtful,) = in_doubt.nonzero()
    if len(doubtful) < 2 and sum(own[doubtful].tolist()) <= THEFT:  # it takes two to swap
        return {}
    open_to_doubt = tracks.sightings >= CONFIRMED
    open_to_doubt[rows[~in_doubt]] = False
    candidates = np.flatnonzero(open_to_doubt)
    found, to = assign(positions[doubtful], expected[candidates], where.in_place()[candidates])
    moves = dict(zip(doubtful[found].tolist(), candidates[to].tolist(), strict=True))
    reading_of = dict(zip(rows[doubtful].tolist(), doubtful.tolist(), strict=True))

    def is_swapped(reading: int, row: int) -> bool:
        off, rival = norm(positions[reading] - expected[row]), reading_of.get(row)
        if rival is None:  # its own id is not in this frame
            return bool(own[reading] > max(THEFT_RATIO * off, THEFT))
        if rival == reading or rival not in moves:
            return False
        off += norm(positions[rival] - expected[moves[rival]])
        return bool(own[reading] + own[rival] > SWAP_RATIO * off)

    while len(sure := {one: row for one, row in moves.items() if is_swapped(one, row)}) < len(
        moves
    ):
        moves = sure
    return moves


def fast_starts(where: Whereabouts, positions: Floats, free: Bools, period: float) -> Ints:
    """Rows of a reading, and of two tracks seen once, that lie in line in three frames running.

    Someone fast is beyond any gate at their second sighting, so it takes a third to join them.
    """
    tracks = where.tracks
    frames_ago = (where.stamp - tracks.last_seen) / period
    single = free & (tracks.sightings == 1)
    newer = np.flatnonzero(single & (frames_ago > 0) & (frames_ago <= MISSED))
    older = np.flatnonzero(single & (frames_ago > MISSED) & (frames_ago <= MISSED + 1))
    if not len(newer) or not len(older):
        return np.zeros((0, 3), int)
    places, times = tracks.histories[:, 0, X : Y + 1], tracks.last_seen
    pairs = cKDTree(places[newer]).sparse_distance_matrix(
        cKDTree(places[older]), FASTEST * period, output_type="ndarray"
    )
    newer, older = newer[pairs["i"]], older[pairs["j"]]
    onward = (where.stamp - times[newer]) / (times[newer] - times[older])
    leads = places[newer] + onward[:, None] * (places[newer] - places[older])
    found, pair = assign(positions, leads, where.in_place()[newer])
    starts = np.column_stack([found, newer[pair], older[pair]])
    for column in (1, 2):  # each track is used once
        starts = starts[np.unique(starts[:, column], return_index=True)[1]]
    return starts
