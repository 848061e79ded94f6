"""Draws walkers into real scans, and makes those scans like another laser's."""

import cmath
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.laser.finder import Finder
from sfm_predictor.laser.scan import Scan
from sfm_predictor.messages.incoming.scans import decode_scan
from sfm_predictor.messages.wire.fields import header_of
from sfm_predictor.papers.simulation.laser import legs_of, ranges_to_circles
from sfm_predictor.recordings.recording import BagRecording, Reading, is_static
from sfm_predictor.settings.config import Settings

# Seconds: for how long each walker walks before and after passing the laser, and their time step.
SPAN, STEP = 8.0, 0.05
# The share of the empty drive that is trained on. The rest is held back.
TRAINED = 0.6
# Seconds for which one glass wall stays.
PANE_TIME = 8.0


class Sweep(NamedTuple):
    """A scan, and the laser's true pose."""

    stamp: float
    bearings: Floats
    ranges: Floats  # infinite where there is no return
    origin: complex
    turn: complex


class Laser(NamedTuple):
    spacing: float = 0.0  # radians; 0 keeps the recording's
    view: float = 7.0  # radians
    furthest: float = 30.0
    noise: float = 0.01  # metres
    grazing: float = 0.0  # radians: a surface at less than this gives no return
    dropouts: float = 0.0  # the share of the beams that give none
    glint: float = 0.0  # radians: a glass wall beside the way gives returns this near to square on
    strays: float = 0.0  # the share of the edges that give a point between the two surfaces
    stereo: float = 0.0  # metres of further noise at 1 m, which grow with the square of the range
    slip: float = 0.0  # of the odometry, in metres and radians for each root second

    @classmethod
    def any(cls, rng: np.random.Generator) -> "Laser":
        return cls(
            np.radians(rng.choice([0, 0, 0.25, 0.35, 1.0])),
            rng.choice([7, 7, 7, 1.5]),
            rng.choice([4, 5.6, 8, 12, 30, 30]),
            rng.uniform(0, 0.025),
            rng.choice([0, 0, 0.2, 0.4]),
            rng.choice([0, 0, 0.02, 0.1]),
            rng.choice([0, 0, 0.03, 0.06, 0.12]),
            rng.choice([0, 0, 0.3, 0.8]),
            rng.choice([0, 0, 0, 0.001, 0.003]),
            rng.choice([0, 0.02, 0.06]),
        )


class Walker(NamedTuple):
    times: Floats
    path: Vectors
    walked: Floats
    body: float  # the radius, where the laser is above their legs; else 0
    leg: float
    dark: float  # the range at which their clothes give a return half of the time

    @classmethod
    def passing(cls, stamp: float, place: complex, rng: np.random.Generator) -> "Walker":
        """One in six never moves, so that a shape alone proves nothing. Others stop for a while."""
        times = np.arange(-SPAN, SPAN, STEP)
        speeds = rng.uniform(0.35, 1.9) * (rng.random() > 1 / 6) * np.ones(len(times))
        if rng.random() < 0.3:
            speeds *= (np.abs(times - rng.uniform(-3, 3)) - rng.uniform(0.3, 2)).clip(0, 1)
        turning = np.interp(times, np.linspace(-SPAN, SPAN, 12), rng.normal(0, 0.4, 12))
        path = np.cumsum(STEP * speeds * np.exp(1j * (rng.uniform(0, 7) + STEP * turning.cumsum())))
        body, walked = (
            rng.uniform(0.12, 0.35) * (rng.random() < 0.3),
            rng.uniform(0, 2) + STEP * speeds.cumsum(),
        )
        return cls(
            stamp + times,
            path - path[len(path) // 2] + place,
            walked,
            body,
            rng.uniform(0.03, 0.09),
            rng.choice([3, 5, 99, 99]),
        )

    def at(self, stamp: float) -> complex:
        return complex(np.interp(stamp, self.times, self.path))

    def speed(self, stamp: float) -> float:
        return abs(self.at(stamp) - self.at(stamp - 0.4)) / 0.4

    def circles(self, stamp: float) -> tuple[Vectors, float]:
        if self.body:
            return np.array([self.at(stamp)] * 2), self.body
        heading = cmath.rect(1, cmath.phase(self.at(stamp + 1.5) - self.at(stamp - 1.5)))
        walked = np.interp([stamp], self.times, self.walked)
        return legs_of(np.array([self.at(stamp)]), np.array([heading]), walked)[0], self.leg

    def ranges(self, sweep: Sweep, beams: Vectors, rng: np.random.Generator) -> Floats:
        """Infinite where a beam misses them."""
        centres, radius = self.circles(sweep.stamp)
        shown = np.abs(centres - sweep.origin) < self.dark * rng.lognormal(0, 0.5, 2)
        return ranges_to_circles(beams, centres[shown] - sweep.origin, radius).min(
            axis=1, initial=np.inf
        )


class Drawn(NamedTuple):
    stamp: float
    scan: Scan
    pose: Pose2D  # by the odometry
    walkers: list[Walker]
    owners: Ints  # of each beam: the walker that it hit, or -1
    sweep: Sweep


def walkers_for(
    sweeps: Sequence[Sweep], rng: np.random.Generator, every: float = 2.5
) -> list[Walker]:
    """Each passes through a place that the laser sees. They take no notice of walls."""
    walkers = []
    for _ in range(int((sweeps[-1].stamp - sweeps[0].stamp) / every)):
        sweep = sweeps[int(rng.integers(len(sweeps)))]
        room = np.minimum(sweep.ranges, 8.0) - 0.3
        beam = rng.choice(len(room), p=room.clip(0.01) ** 2 / (room.clip(0.01) ** 2).sum())
        place = cmath.rect(max(room[beam] * rng.random() ** 0.6, 0.6), sweep.bearings[beam])
        walkers.append(Walker.passing(sweep.stamp, sweep.origin + sweep.turn * place, rng))
    return walkers


def drawn(
    sweeps: Sequence[Sweep], walkers: Sequence[Walker], laser: Laser, rng: np.random.Generator
) -> Iterator[Drawn]:
    origin, turn, last = sweeps[0].origin, sweeps[0].turn, sweeps[0]
    pane_stamp, pane, normal = -np.inf, 0j, 1 + 0j
    for sweep in sweeps:
        slip = rng.normal(0, laser.slip * np.sqrt(sweep.stamp - last.stamp), 3)
        origin += (sweep.origin - last.origin) * turn / last.turn + complex(*slip[:2])
        turn, last = turn * sweep.turn / last.turn * cmath.rect(1, slip[2]), sweep
        bearings, ranges = _resampled(sweep, laser, rng)
        here = [one for one in walkers if one.times[0] < sweep.stamp < one.times[-1]]
        here = [one for one in here if abs(one.at(sweep.stamp) - sweep.origin) > 0.45]
        beams = sweep.turn * np.exp(1j * bearings)
        if np.floor(sweep.stamp / PANE_TIME) != np.floor(pane_stamp / PANE_TIME):
            normal, pane_stamp = (
                sweep.turn * rng.choice([1j, -1j]) * cmath.rect(1, rng.normal(0, 0.15)),
                sweep.stamp,
            )
            pane = sweep.origin + normal * rng.uniform(0.6, 3)
        angles, apart = np.angle(beams / normal), ((pane - sweep.origin) / normal).real
        glints = np.abs(angles - rng.normal(0, 0.08)) < laser.glint * rng.uniform(
            0, 2
        ) * rng.lognormal(0, 0.5, len(beams))
        rough = rng.normal(apart / np.cos(angles) + rng.normal(0, 0.05), rng.uniform(0, 0.04))
        glints &= (apart > 0.3) & (np.abs(angles) < 1)
        ranges = np.where(glints, np.minimum(ranges, rough), ranges)
        each = [one.ranges(sweep, beams, rng) for one in here]
        # Cloth is rough.
        each = [one + rng.normal(0, 0.012, len(one)) for one in each]
        owners = np.argmin([ranges, *each], axis=0) - 1
        ranges = np.min([ranges, *each], axis=0) + rng.normal(0, laser.noise, len(beams))
        ranges += rng.normal(0, laser.stereo * ranges.clip(0, 8) ** 2)
        steps = np.diff(ranges.clip(max=1e3), append=0)
        strays = (np.abs(np.abs(steps) - 3) < 2.7) & (rng.random(len(beams)) < laser.strays)
        ranges[strays] += (steps * rng.random(len(beams)))[strays]
        ranges[rng.random(len(beams)) < laser.dropouts] = np.inf
        scan = Scan.of(ranges, np.exp(1j * bearings), 0.05, laser.furthest)
        pose = Pose2D(origin.real, origin.imag, cmath.phase(turn))
        yield Drawn(sweep.stamp, scan, pose, here, np.where(scan.hits, owners, -1), sweep)


def sweeps_in(path: Path) -> list[Sweep]:
    """With the poses that matching the scans gives, so that a walker who stops stands still."""
    recording = BagRecording(path, Reading(("/scan",)), Settings())
    intake, finder, sweeps, correction = recording.intake, Finder(), [], Pose2D()
    for raw, message in recording.messages(maps=False):
        if raw.topic != "/scan":
            intake.add_transforms(message, is_static(raw.topic), raw.arrival)
            continue
        (stamp, frame), scan = header_of(message), decode_scan(message)
        bearings = message.angle_min + message.angle_increment * np.arange(len(scan.ends))
        ranges, pose = np.asarray(message.ranges, float), intake.pose_of(frame, stamp)
        assert pose is not None
        correction = correction.after(finder.describe(stamp / 1e9, scan, pose).drift.inverse())
        (x, y, yaw), ranges = correction.after(pose), np.where(scan.hits, ranges, np.inf)
        sweeps.append(Sweep(stamp / 1e9, bearings, ranges, complex(x, y), cmath.rect(1, yaw)))
    return sweeps


def _resampled(sweep: Sweep, laser: Laser, rng: np.random.Generator) -> tuple[Floats, Floats]:
    own = sweep.bearings[1] - sweep.bearings[0]
    bearings = np.arange(sweep.bearings[0], sweep.bearings[-1], laser.spacing or own)
    bearings = bearings[np.abs(bearings) < laser.view / 2]
    known = sweep.ranges.clip(max=1e3)
    nearest = known[np.round((bearings - sweep.bearings[0]) / own).astype(int)]
    between = np.interp(bearings, sweep.bearings, known)
    steps = np.abs(np.diff(known, prepend=known[0]))
    slopes = np.interp(
        bearings, sweep.bearings, np.minimum(steps, np.roll(steps, -1)) / (known * own)
    )
    lost = np.arctan2(1, slopes) < laser.grazing * rng.uniform(0.6, 1.4, len(bearings))
    return bearings, np.where(
        lost, np.inf, np.where(np.abs(between - nearest) < 0.05, between, nearest)
    )
