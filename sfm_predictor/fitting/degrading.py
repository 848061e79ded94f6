"""Clean tracks as a robot's tracker would have given them."""

from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.signal import lfilter

from sfm_predictor.base.arrays import Floats
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.scene.robot import RobotTrack
from sfm_predictor.scene.scene import Scene
from sfm_predictor.tracking.observation import Observation
from sfm_predictor.tracking.person import kinds_of

# Seconds for which someone is lost. It is longer than `occlusion_time`, so a new track is young.
LOST_FOR = 1.7
# The shares of tracks that have a velocity, a covariance, and the true path as their future.
WITH_VELOCITY, WITH_COVARIANCE, WITH_TRUTH = 0.2, 0.25, 0.3
# And that keep their class, if they had one.
WITH_KIND = 0.7
# Metres. Nobody walks nearer to a fixed thing.
CLEARANCE = 0.7
T, ID, X, Y, VX, VY, VARIANCE = range(7)


class Tracker(NamedTuple):
    rate: float  # Hz
    noise: float  # metres, for the middling track
    hurry: float = 1.0  # people walk this many times as fast
    track_time: float = np.inf  # mean seconds until someone is lost
    clutter: float = 0.0  # fixed things that are reported, for each person
    sway: float = 0.04  # the most metres that someone sways by


def degraded(
    recorded: Recorded, tracker: Tracker, rng: np.random.Generator, seconds: float
) -> Recorded:
    """A stretch of so many seconds, chosen at random."""
    tracks = {
        person: one[np.unique(one[:, 0], return_index=True)[1]]
        for person, one in recorded.tracks.items()
    }
    people = [person for person, track in tracks.items() if len(track) > 2]
    walks = [tracks[person] / [tracker.hurry, 1, 1] for person in people]
    if not walks:
        return Recorded(recorded.name, Scene(), [], {})
    first, last = min(one[0, 0] for one in walks), max(one[-1, 0] for one in walks)
    start = rng.uniform(first, max(last - seconds, first))
    ticks = np.arange(round(seconds * tracker.rate))
    stamps = start + (ticks + rng.uniform(-0.1, 0.1, len(ticks))) / tracker.rate
    trodden = np.concatenate(walks)
    things = (_fixed_thing(walk, rng) for walk in walks if rng.random() < tracker.clutter)
    walks += [thing for thing in things if _is_out_of_the_way(thing, trodden)]
    parts: list[Floats] = []
    truths: dict[int, Floats] = {}
    kinds: list[str] = []
    for walk, kind in zip(walks, _kinds(recorded, people) + [""] * len(walks), strict=False):
        times = stamps[(stamps >= walk[0, 0]) & (stamps <= walk[-1, 0])]
        if len(times) < 2:
            continue
        rows, truth = _seen(walk, times, tracker, rng)
        while len(rows):
            end = rows[0, T] + rng.exponential(tracker.track_time) + 0.2
            rows[:, ID], truths[len(parts)] = len(parts), truth
            parts.append(rows[rows[:, T] <= end])
            kinds.append(kind if kind and rng.random() < WITH_KIND else "")
            rows = rows[rows[:, T] > end + LOST_FOR]
    rows = np.concatenate([np.zeros((0, VARIANCE + 1)), *parts])
    rows = rows[np.argsort(rows[:, T], kind="stable")]
    frames = [
        Observation.of(
            one[0, T],
            one[:, ID].astype(int),
            one[:, X : Y + 1],
            velocities=one[:, VX : VY + 1],
            covariances=one[:, VARIANCE, None, None] * np.eye(2),
            kinds=[kinds[int(part)] for part in one[:, ID]] if any(kinds) else None,
        )
        for one in np.split(rows, np.flatnonzero(np.diff(rows[:, T])) + 1)
        if len(one)
    ]
    robot = RobotTrack(recorded.robot.rows / [tracker.hurry, 1, 1])
    return Recorded(recorded.name, Scene(), frames, truths, robot=robot)


def _kinds(recorded: Recorded, people: list[int]) -> list[str]:
    latest: dict[Any, str] = {}
    for one in recorded.observations:
        latest.update(zip(one.ids or (), kinds_of(one.reported), strict=False))
    return [latest.get(person, "") for person in people]


def _fixed_thing(walk: Floats, rng: np.random.Generator) -> Floats:
    """Somewhere off a walk, for as long."""
    angle, thing = rng.uniform(0, 2 * np.pi), walk.copy()
    thing[:, 1:] = rng.choice(walk)[1:] + rng.uniform(1, 8) * np.array(
        [np.cos(angle), np.sin(angle)]
    )
    return thing


def _is_out_of_the_way(thing: Floats, trodden: Floats) -> bool:
    meanwhile = trodden[(trodden[:, 0] >= thing[0, 0]) & (trodden[:, 0] <= thing[-1, 0])]
    return bool(np.hypot(*(meanwhile[:, 1:] - thing[0, 1:]).T).min() > CLEARANCE)


def _lasting(noise: Floats, seconds: float, rate: float) -> Floats:
    kept = np.exp(-1 / (rate * seconds + 1e-9))
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], noise, axis=0, zi=kept * noise[-1:])[0]


def _seen(
    walk: Floats, times: Floats, tracker: Tracker, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """One person's readings, and the rows of t, x and y that a forecast is judged by."""
    spline, shape = CubicSpline(walk[:, 0], walk[:, 1:], bc_type="natural"), (len(times), 2)
    places, velocities = spline(times), spline(times, 1)
    phase = 2 * np.pi * rng.uniform(0.75, 1.1) * times + rng.uniform(0, 7)
    across = velocities[:, ::-1] * [1, -1] / np.maximum(np.hypot(*velocities.T), 1)[:, None]
    places += tracker.sway * max(rng.uniform(-0.25, 1), 0) * np.sin(phase)[:, None] * across
    noise, white = tracker.noise * rng.lognormal(0, 0.4), rng.beta(0.8, 0.8)
    tails = rng.uniform(3, 10)
    errors = np.sqrt(white) * rng.standard_t(tails, shape)
    slow = _lasting(rng.standard_t(tails, shape), rng.uniform(0.1, 0.8), tracker.rate)
    errors += np.sqrt(1 - white) * slow
    # Cameras are less sure of depth than of bearing.
    turn, stretch = np.exp(1j * rng.uniform(0, 7)), rng.uniform(1, 1.7)
    errors = 0.8 * noise * turn * (errors[:, 0] * stretch + 1j * errors[:, 1] / stretch)
    rows = np.full((len(times), VARIANCE + 1), np.nan)
    rows[:, T], rows[:, X : Y + 1] = times, places + np.column_stack([errors.real, errors.imag])
    if rng.random() < WITH_VELOCITY:
        error = (0.03 + 2 * noise) * _lasting(rng.normal(size=shape), 0.4, tracker.rate)
        rows[:, VX : VY + 1] = spline(np.maximum(times - 0.15, walk[0, 0]), 1) + error
    if rng.random() < WITH_COVARIANCE:
        rows[:, VARIANCE] = (noise * rng.lognormal(0.2, 0.4)) ** 2
    truth = np.column_stack([times, places if rng.random() < WITH_TRUTH else rows[:, X : Y + 1]])
    return rows[rng.random(len(rows)) > max(rng.uniform(-0.1, 0.15), 0)], truth
