"""Finds the share of a command with which the robot could still stop short of everyone."""

import math
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Structs, Vectors
from sfm_predictor.base.geometry import interpolate
from sfm_predictor.guard.chassis import Brakes, Footprint
from sfm_predictor.settings.parameters import About, check_fields

# The guard plans to use this share of the brakes, and keeps the rest in reserve.
EASE = 0.6
# The robot closes a gap in no less than these seconds, and so comes to rest smoothly.
CLOSING_TIME = 0.15
# Metres that the margin grows by for each second ahead, and the m/s from which it applies in full.
GROWTH, WALKING = 0.05, 0.5
# A person's radius is generous, so the robot may creep these metres into that of one who stands.
SQUEEZE = 0.04
# A touch on the robot's front or side comes at no more than these m/s. Someone is behind it, and
# best outrun, from this cosine of their bearing.
CRAWL, BEHIND = 0.25, -0.7
# Each person's paths may be ignored up to this probability.
TOLERATED = 0.2
# Seconds between the times that are compared, and the most that a command is taken to last.
STEP, LONGEST_PERIOD = 0.1, 0.5


@dataclass(frozen=True, kw_only=True)
class GuardConfig:
    """The guard's parameters. Nav2's own footprint and brakes take the place of the last three."""

    input_topic: Annotated[str, About("The commands to guard")] = "cmd_vel_smoothed"
    output_topic: Annotated[str, About("Where they go. Empty: input_topic with _guarded")] = ""
    forecast_topic: Annotated[str, About("The node's")] = "sfm_predictor/local_forecast"
    max_age: Annotated[float, About("Age from which a forecast is ignored", "s", 0.01, 5)] = 1.0
    margin: Annotated[float, About("Gap to a walker, at which to be at rest", "m", 0, 2)] = 0.15
    delay: Annotated[float, About("From a command to the wheels' response", "s", 0, 2)] = 0.2
    footprint: Annotated[str, About("Corners, as in a costmap. Empty: the robot is round")] = ""
    robot_radius: Annotated[float, About("Radius of a round robot", "m", 0, 5)] = 0.3
    deceleration: Annotated[float, About("Of the brakes", "m/s²", 0.05, 20)] = 1.0

    def __post_init__(self) -> None:
        check_fields(self)


class Command(NamedTuple):
    """A velocity in the robot's frame."""

    linear: complex
    angular: float

    def seen_after(self, points: Vectors, seconds: Floats | float) -> Vectors:
        """Fixed points, in the robot's frame once it has followed the command for that long."""
        half_turn = np.exp(-0.5j * self.angular * seconds)
        chord = self.linear * seconds * np.sinc(self.angular * seconds / math.tau)
        return (points * half_turn - chord) * half_turn


class Limiter:
    """It keeps the newest forecast, and the share of the last command that it let through."""

    def __init__(self, config: GuardConfig) -> None:
        self.config, self.stamp, self.share = config, -math.inf, 1.0
        self.footprint = Footprint.of(config.footprint, config.robot_radius)
        self.brakes = Brakes(linear=config.deceleration)
        self._last, self._passed = -math.inf, Command(0j, 0.0)

    def use_forecast(self, stamp: float, points: Structs) -> None:
        """The points of `~/local_forecast`, in which each mode begins at the time 0."""
        count = np.count_nonzero(points["t"] == 0)
        self.stamp, self._modes = stamp, points.reshape(count, -1 if count else 2)

    def is_fresh(self, now: float) -> bool:
        return abs(now - self.stamp) <= self.config.max_age

    def share_of(self, command: Command, now: float) -> float:
        """From 0 to 1. It falls no faster than the robot can brake, and rises gently."""
        period, self._last = min(abs(now - self._last), LONGEST_PERIOD), now
        speed, brakes = abs(command.linear), self.brakes
        braking = max(speed / brakes.linear, abs(command.angular) / brakes.angular, 1e-6)
        if not math.isfinite(speed + command.angular):
            return 1.0
        easing, allowed = braking / EASE, 1.0
        if self.is_fresh(now) and len(self._modes):
            allowed = self._allowed(command, now - self.stamp, self.config.delay + period, easing)
        most = min(self.share + period / easing, 1.0)
        self.share = min(max(allowed, self.share - period / braking), most)
        self._passed = Command(self.share * command.linear, self.share * command.angular)
        return self.share

    def _allowed(self, command: Command, age: float, hold: float, easing: float) -> float:
        """The robot goes on for `hold` seconds, and takes `easing` to shed the whole command."""
        modes, known = self._modes, self._modes["t"][0]
        times = np.arange(0, min(hold + easing, known[-1]) + STEP, STEP)
        paths = interpolate(known, (modes["x"] + 1j * modes["y"])[..., None], age + times)[..., 0]
        paths = self._passed.seen_after(paths, age)  # the forecast is from where the robot was
        walking = np.minimum(np.abs(np.gradient(paths, STEP, axis=1)) / WALKING, 1)
        margins = walking * (self.config.margin + SQUEEZE + GROWTH * times)
        radii = modes["radius"][:, :1] + self.footprint.radius
        people, weights = modes["person"][:, 0].astype(int), modes["weight"][:, 0]

        def is_safe(share: float) -> bool:
            braked = (times - hold).clip(0, share * easing)
            left = share - braked / easing
            progress = share * np.minimum(times, hold) + braked * (share + left) / 2
            seen = command.seen_after(paths, progress)
            nearest = self.footprint.nearest(seen)
            gaps = np.abs(seen - nearest) - radii
            toward = np.where(seen == nearest, seen, seen - nearest)
            velocity = left * (command.linear + 1j * command.angular * nearest)
            speed = np.abs(velocity)
            closing = (velocity * toward.conj()).real / (np.abs(toward) + 1e-9)
            # Whoever draws away needs no margin, so the robot goes on as soon as they have crossed.
            wanted = (margins + CLOSING_TIME * closing) * (np.gradient(gaps, axis=1) < 0) - SQUEEZE
            approaches = (closing > 1e-3) & (gaps < wanted)
            sideswipes = (speed > CRAWL) & (closing > BEHIND * speed) & (gaps < 0)
            hits = (approaches | sideswipes).any(axis=1)
            return bool(np.bincount(people, weights * hits).max() <= TOLERATED)

        if is_safe(1.0):
            return 1.0
        share = 0.0
        for step in (0.5, 0.25, 0.125, 0.0625, 0.03125):
            share += step * is_safe(share + step)
        return share
