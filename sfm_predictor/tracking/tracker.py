"""Keeps one track for each person, whichever trackers see them and whatever they call them."""

import copy
from collections import Counter

import numpy as np
from scipy.spatial import cKDTree

from sfm_predictor.base.arrays import Ints
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.forecast import PersonId
from sfm_predictor.settings.config import Config
from sfm_predictor.tracking.fusion import duplicates
from sfm_predictor.tracking.history import TIME, WEIGHT, expectations
from sfm_predictor.tracking.identities import Identities
from sfm_predictor.tracking.linking import UNMATCHED, Foresee, Linking
from sfm_predictor.tracking.matching import CONFIRMED, Whereabouts
from sfm_predictor.tracking.observation import Observation
from sfm_predictor.tracking.outliers import ELSEWHERE, HELD, take_readings
from sfm_predictor.tracking.source import Source
from sfm_predictor.tracking.tracks import Tracks

# A source whose stamps step back by more than this has restarted or looped.
REWIND_TIME = 1.0
# A step in time that is this much longer than an occlusion may be one stray stamp.
ANOTHER_TIME = 4.0
# Seconds. A tracker slower than the first may miss one frame, even if that outlasts an occlusion.
SLOW_PERIOD, SLOWEST_PERIOD = 0.5, 1.5
# An id that comes more seldom still is awaited for this many of its periods, up to these seconds.
AWAITED_PERIODS, LONGEST_WAIT = 2.2, 12.0
# Seconds. Two sightings this far apart confirm a track too.
CONFIRMING_TIME = 0.3


class Tracker:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.stamp = -np.inf
        self.tracks = Tracks.blank(np.zeros(0, int))
        self.identities = Identities()
        # For the last frame's rows: the track, or -1 for a repeated id; and whether it was wild.
        self.serials_of_frame, self.held_of_frame = np.zeros(0, int), np.zeros(0, bool)
        self.repairs: Counter[str] = Counter()
        self._sources: dict[str, Source] = {}
        self._next_serial = 0
        self._set_aside: tuple[float, Tracks, Identities, dict[str, Source]] | None = None

    def update(
        self, observation: Observation, foresee: Foresee | None = None
    ) -> tuple[PersonId, ...]:
        """Take in a frame of usable positions, and give the id that each is published under."""
        self._advance(observation)
        count = len(observation.positions)
        self.serials_of_frame, self.held_of_frame = np.full(count, -1), np.zeros(count, bool)
        if not count:
            return ()
        where = Whereabouts.of(self.tracks, observation.stamp)
        frame = Linking(observation, where, self.identities, self._sources, foresee)
        rows = frame.rows(self.config.association_gate)
        if len(frame.unknown):
            self._start_tracks(frame, rows)
        self._record(observation, rows)
        self.repairs["swapped ids"] += frame.swapped
        self.repairs["frames with one id on several people"] += bool(frame.shared)
        if len(self._sources) > 1:
            self._merge_duplicates(observation.source)
        serials = self.serials_of_frame.tolist()
        for person in frame.shared:
            given = zip(serials, observation.ids or (), strict=False)
            holders = [serial for serial, one in given if one == person]
            self.identities.keep_among(holders, observation.source, person)
        pairs = zip(frame.ids, serials, strict=True)
        return tuple(
            [self.identities.label(serial) if one is None else one for one, serial in pairs]
        )

    def follow_jump(self, pose: Pose2D, seen: Observation | None) -> None:
        """The frame itself has moved. Given what is `seen` next, follow only if that moved too."""
        moved = self.tracks.moved(pose)
        if seen is not None:
            if not len(seen.positions) or not len(moved.serials):
                return
            trees = (
                cKDTree(expectations(one.histories, seen.stamp).positions)
                for one in (self.tracks, moved)
            )
            before, after = (np.median(tree.query(seen.positions)[0]) for tree in trees)
            if before <= after:
                return
        self.tracks = moved
        for source in self._sources.values():
            source.gone.clear()

    def visible(self) -> Tracks:
        """Everyone but the hidden who were hardly seen, and are likely to be clutter."""
        tracks = self.tracks
        oldest_frame = min((one.stamp for one in self._sources.values()), default=self.stamp)
        lasted = tracks.last_seen - tracks.first_seen > CONFIRMING_TIME
        confirmed = lasted | (tracks.sightings >= CONFIRMED)
        shown = (tracks.last_seen >= oldest_frame) | confirmed & (
            tracks.histories[:, 1, WEIGHT] > 0
        )
        return tracks if shown.all() else tracks.rows(np.flatnonzero(shown))

    def _advance(self, observation: Observation) -> None:
        """Move the clock on, and forget those who have been away too long."""
        stamp = observation.stamp
        if self._set_aside and abs(stamp - self._set_aside[0]) < REWIND_TIME:  # one stray stamp
            self.stamp, self.tracks, self.identities, self._sources = self._set_aside
        self._set_aside = None
        known = self._sources.get(observation.source)
        gap = stamp - (known.stamp if known else min(stamp, self.stamp))
        far = ANOTHER_TIME + self.config.occlusion_time
        if gap < -REWIND_TIME or abs(stamp - self.stamp) > far:
            self._set_aside = copy.deepcopy(
                (self.stamp, self.tracks, self.identities, self._sources)
            )
            if not 0 < stamp - self.stamp < LONGEST_WAIT or gap < 0:
                self.stamp, self.tracks = stamp, self.tracks.rows(np.zeros(0, int))
                self.identities, self._sources = self.identities.successor(), {}
        self.stamp = max(self.stamp, stamp)
        if observation.source not in self._sources:
            self._sources[observation.source] = Source(stamp)
        self._sources[observation.source].note_frame(stamp)
        frames = 2 if gap > SLOW_PERIOD else 1
        patience = max(self.config.occlusion_time, min(gap, SLOWEST_PERIOD) * frames * 1.1)
        if (late := self.tracks.last_seen < self.stamp - patience).any():
            periods = self.tracks.periods()
            awaited = np.minimum(
                AWAITED_PERIODS * periods * (periods > SLOWEST_PERIOD), LONGEST_WAIT
            )
            self._lose(np.flatnonzero(late & (self.tracks.last_seen < self.stamp - awaited)))

    def _start_tracks(self, frame: Linking, rows: Ints) -> None:
        """Start a track for each reading that has none, and note the ids that are new to theirs."""
        if len(new := np.flatnonzero(rows == UNMATCHED)):
            rows[new] = self._add(Tracks.blank(new))
        joined, source = rows[frame.unknown], frame.observation.source
        self.tracks.named_at[joined] = frame.observation.stamp
        serials = self.tracks.serials[joined].tolist()
        for index, serial in zip(frame.unknown.tolist(), serials, strict=True):
            if frame.ids[index] is not None or not self.identities.is_bare(serial, source):
                self._name(rows[index], frame.observation, frame.ids[index], frame.shared)

    def _name(
        self, row: int, observation: Observation, person: PersonId | None, shared: set[PersonId]
    ) -> None:
        serial, recent = int(self.tracks.serials[row]), self._sources[observation.source]
        names = self.identities.sources(serial) if self.tracks.sightings[row] else {}
        if (former := names.get(observation.source)) is not None:
            if person is None and former in shared:
                return
            recent.note_gone(former)
            self.repairs["ids that changed mid-walk"] += person is not None
        earlier = None if person is None else recent.gone.pop(person, None)
        if (
            earlier is not None
            and not names
            and 0 < observation.stamp - earlier[TIME] < LONGEST_WAIT
        ):
            self.tracks.prepend(row, earlier)
        self.identities.name(serial, observation.source, person)

    def _record(self, observation: Observation, rows: Ints) -> None:
        (placed,) = (rows >= 0).nonzero()
        if len(placed) < len(rows):
            observation, rows = observation.rows(placed), rows[placed]
        source = self._sources[observation.source]
        outcomes = take_readings(self.tracks, rows, observation, source.habits, source.agreement)
        self.serials_of_frame[placed] = self.tracks.serials[rows]
        if not np.count_nonzero(outcomes):
            return
        self.held_of_frame[placed] = outcomes == HELD
        # What is learned of one person must not run on into another, so these get new serials.
        moved = rows[outcomes == ELSEWHERE]
        self.repairs["wild readings"] += int(self.held_of_frame.sum())
        self.repairs["tracks that leapt elsewhere"] += len(moved)
        renewed = self._add(self.tracks.rows(moved))
        serials = self.tracks.serials[renewed]
        self.serials_of_frame[placed[outcomes == ELSEWHERE]] = serials
        for old, new in zip(self.tracks.serials[moved].tolist(), serials.tolist(), strict=True):
            self.identities.renumber(old, new)
        self._drop(moved)

    def _merge_duplicates(self, source: str) -> None:
        """Two trackers may each have started a track before it was clear that they agree."""
        if len(self.tracks.serials) < 2:
            return
        names = [self.identities.sources(serial) for serial in self.tracks.serials.tolist()]
        states = expectations(self.tracks.histories, self.stamp)
        moving = states.periods > 0
        mine = np.flatnonzero(moving & [set(one) == {source} for one in names])
        others = np.flatnonzero(moving & [source not in one for one in names])
        pairs = [sorted(pair) for pair in duplicates(states, mine, others)]
        for older, younger in pairs:
            kept, merged = self.tracks.serials[[older, younger]].tolist()
            self.identities.merge(kept, merged)
            self.tracks.last_seen[older] = self.tracks.last_seen[[older, younger]].max()
            self.serials_of_frame[self.serials_of_frame == merged] = kept
        self._lose(np.array([younger for _, younger in pairs], int))

    def _add(self, tracks: Tracks) -> Ints:
        first, count = len(self.tracks.serials), len(tracks.serials)
        if count:
            serials = self._next_serial + np.arange(count)
            self.tracks = self.tracks.then(tracks._replace(serials=serials))
            self._next_serial += count
        return first + np.arange(count)

    def _lose(self, rows: Ints) -> None:
        """An id that was seen only once may yet prove to be a slow tracker's."""
        tracks = self.tracks
        for row, serial in zip(rows.tolist(), tracks.serials[rows].tolist(), strict=True):
            for source, person in self.identities.sources(serial).items():
                if person is not None and tracks.sightings[row] == 1:
                    self._sources[source].note_gone(person, tracks.histories[row, 0].copy())
            self.identities.remove(serial)
        self._drop(rows)

    def _drop(self, rows: Ints) -> None:
        if len(rows):
            self.tracks = self.tracks.rows(np.delete(np.arange(len(self.tracks.serials)), rows))
