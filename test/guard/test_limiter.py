"""The guard, on a robot that does as it is told after a lag, among people who keep their course."""

import math
from collections import deque

import numpy as np
import pytest

from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.guard.chassis import Brakes, Footprint
from sfm_predictor.guard.limiter import Command, GuardConfig, Limiter

DT, BODY, TIMES = 0.05, 0.2, np.arange(0, 3.5, 0.2)
LONG = "[[1.0, 0.25], [1.0, -0.25], [-0.2, -0.25], [-0.2, 0.25]]"


def points(paths, weights=1.0, people=0, radius=0.25):
    columns = {"x": paths.real, "y": paths.imag, "t": TIMES, "radius": radius}
    columns |= {"weight": np.reshape(weights, (-1, 1)), "person": np.reshape(people, (-1, 1))}
    found = np.rec.fromarrays(np.broadcast_arrays(*columns.values()), names=[*columns])
    return np.asarray(found).ravel()


def drive(command, at, velocity=0j, seconds=8.0, lag=0.15, **config):
    """At each step: the share, the gap between bodies, and how fast the robot shuts it."""
    limiter, pose, rows = Limiter(GuardConfig(**config)), Pose2D(), []
    waiting = deque([1.0] * round(lag / DT))
    for step in range(round(seconds / DT)):
        now, turn = step * DT, np.exp(-1j * pose.yaw)
        seen = (at + velocity * (now + TIMES) - complex(*pose[:2])) * turn
        if step % 2 == 0:
            limiter.use_forecast(now, points(seen[None]))
        waiting.append(limiter.share_of(command, now))
        moved = DT * waiting.popleft()
        before, after = limiter.footprint.gaps(np.r_[seen[0], command.seen_after(seen[0], moved)])
        rows.append((waiting[-1], before - BODY, (before - after) / DT))
        ahead = command.linear * moved
        pose = pose.after(Pose2D(ahead.real, ahead.imag, command.angular * moved))
    return np.transpose(rows)


@pytest.mark.parametrize("speed", [0.5, 1.2, -0.5, 0.5j, 0.4 - 0.4j])
@pytest.mark.parametrize("footprint", ["", LONG])
def test_it_is_at_rest_before_an_oncoming_walker_arrives(speed, footprint):
    toward = speed / abs(speed)
    shares, gaps, closing = drive(Command(speed, 0), 9 * toward, -1.3 * toward, footprint=footprint)
    touch = np.argmax(gaps < 0)
    assert touch > 0
    assert closing[touch - 2 : touch + 1].max() < 0.02
    assert shares[0] == 1


@pytest.mark.parametrize("deceleration", [0.4, 1.0, 2.5])
def test_it_slows_within_the_brakes_and_stops_short_of_someone_who_stands(deceleration):
    shares, gaps, _ = drive(Command(1.0, 0), 5 + 0j, seconds=12, deceleration=deceleration)
    assert gaps.min() >= 0
    assert shares[-1] < 0.05
    assert np.abs(np.diff(shares)).max() / DT <= 1.001 * deceleration


def test_it_begins_to_slow_seconds_before_a_crossing_and_then_goes_on():
    shares, gaps, _ = drive(Command(1.0, 0), 4 - 5j, 1.25j)
    assert gaps.min() > 0.05
    assert DT * (gaps.argmin() - np.argmax(shares < 1)) > 1.5
    assert shares[-1] == 1


@pytest.mark.parametrize("gap", [0.02, 0.1, 0.3])
def test_it_never_holds_the_robot_beside_someone_who_stands(gap):
    shares, gaps, _ = drive(Command(0.5, 0), complex(1.5, 0.3 + BODY + gap), seconds=10)
    assert shares.min() > 0.2
    assert gaps[-1] > 1


@pytest.mark.parametrize("command", [Command(-0.4, 0), Command(0j, 1.0), Command(0.2j, 0)])
def test_a_round_robot_may_back_turn_or_slide_away_from_someone_who_touches_it(command):
    assert drive(command, 0.45 + 0j, seconds=2)[0].min() == 1


def test_someone_who_overtakes_from_behind_does_not_slow_it_until_they_are_level():
    shares, gaps, _ = drive(Command(0.5, 0), -3 + 0j, 1.0, seconds=4)
    assert gaps[-1] < 0.6
    assert shares.min() == 1


@pytest.mark.parametrize("speed", [0.5, 1.2])
def test_it_slides_past_someone_who_touches_its_side_at_a_crawl(speed):
    shares = drive(Command(speed, 0), -0.05 + 0.45j, seconds=3, deceleration=2.5)[0]
    assert 0.2 < speed * shares[0] <= 0.25
    assert shares[-1] == 1


def test_it_keeps_no_margin_to_someone_who_draws_away():
    assert drive(Command(0.5, 0), 0.6 + 0j, 1.3, seconds=2)[0].min() == 1


def test_it_follows_a_slower_walker_at_a_distance():
    shares, gaps, _ = drive(Command(1.2, 0), 2 + 0j, 0.8, seconds=15)
    assert gaps.min() > 0.15
    assert 1.2 * shares[-60:].mean() == pytest.approx(0.8, abs=0.05)


def test_a_long_robot_does_not_swing_its_nose_into_someone():
    shares, gaps, _ = drive(Command(0j, 1.0), 0.9j, seconds=4, footprint=LONG)
    assert gaps.min() >= 0
    assert shares[-1] < 0.1


def test_an_arc_that_turns_away_is_not_slowed_and_one_that_turns_in_is():
    assert drive(Command(0.8, -0.8), 1.6 + 0.6j, seconds=2)[0].min() == 1
    assert drive(Command(0.8, 0.5), 1.6 + 0.9j, seconds=2)[0].min() < 0.6


@pytest.mark.parametrize(("chance", "slowed"), [(0.03, False), (0.3, True)])
def test_a_path_counts_if_it_is_likely_enough(chance, slowed):
    limiter = Limiter(GuardConfig())
    limiter.use_forecast(0, points(1.2 + np.outer([-1, 1], TIMES), [chance, 1 - chance], [0, 0]))
    assert (limiter.share_of(Command(0.5, 0), 0) < 1) == slowed


def test_a_stale_forecast_nobody_and_nonsense_leave_commands_alone():
    limiter, ahead = Limiter(GuardConfig()), points(0.5 + 0j * TIMES[None])
    assert limiter.share_of(Command(0.5, 0), 0) == 1
    for stamp, forecast in (
        (-5, ahead),
        (9, ahead),
        (0, ahead[:0]),
        (0, points(TIMES[None] * np.nan)),
    ):
        limiter.use_forecast(stamp, forecast)
        assert limiter.share_of(Command(0.5, 0), 0.1) == 1
    limiter.use_forecast(0, ahead)
    limiter.share_of(Command(math.nan, math.inf), 0.2)
    assert limiter.share_of(Command(0.5, 0), 0.3) < 1


def test_a_footprint_is_as_round_as_its_corners_allow():
    octagon = np.exp(2j * np.pi * np.arange(8) / 8).view(float).reshape(8, 2) * 0.3
    assert Footprint.of(octagon.tolist(), 0.1) == pytest.approx((0.3, 0, 0))
    assert Footprint.of("[]", 0.22) == (0.22, 0, 0)
    assert Footprint.of(LONG, 0.1) == pytest.approx((0, -0.2 - 0.25j, 1 + 0.25j))


def test_brakes_are_the_weakest_of_the_axes_that_the_robot_has():
    assert Brakes.of([-2.5, 0.0, -3.2]) == (2.5, 3.2)
    assert Brakes.of([-2.5, -1.0, 0.0, 0.0, 0.0, -3.2]) == (1.0, 3.2)
