"""Lasers and robots as they really are. Each has to give the one walker, in the right place."""

import numpy as np
import pytest

from support.scans import ROOM, Laser, Mover, Watch, crossing, driving, events, outline, parked

FRONT = {"first": -0.75 * np.pi, "span": 1.5 * np.pi}


def stray_points(t, bearings, ranges):
    """A beam that grazes an edge gives a range between the two surfaces."""
    rng, edges = np.random.default_rng(round(1000 * t)), np.abs(np.diff(ranges.clip(0, 12))) > 0.5
    for beam in np.flatnonzero(edges):
        ranges[beam] += rng.uniform() * (min(ranges[beam + 1], 12) - ranges[beam].clip(0, 12))
    return ranges


def pitching(t, bearings, ranges):
    """The robot brakes every two seconds, and its beams then meet the floor 2 m ahead."""
    down = 0.15 * max(np.sin(np.pi * t), 0) ** 8 * np.cos(bearings)
    return np.fmin(ranges, 0.3 / down.clip(1e-6))


def lost_returns(t, bearings, ranges):
    return np.where(
        np.random.default_rng(round(1000 * t)).random(len(ranges)) < 0.1, np.inf, ranges
    )


LASERS = {
    "plain": Laser(),
    "no return is NaN": Laser(no_return=np.nan, limits=(0.1, 5.6)),
    "no return is infinite": Laser(limits=(0.1, 5.6)),
    "no return is 0": Laser(no_return=0, limits=(0, 5.6)),
    "no return is range_max": Laser(no_return=5.6, limits=(0.1, 5.6)),
    "a tenth of the returns are lost": Laser(spoil=lost_returns),
    "upside down": Laser(upside_down=True, yaw=0.5, **FRONT),
    "facing backward": Laser(yaw=np.pi, at=-0.2),
    "clockwise": Laser(first=0.75 * np.pi, span=-1.5 * np.pi),
    "from 0 to a full turn": Laser(first=0),
    "the number of beams changes": Laser(beams=lambda t: 450 + round(70 * t) % 23),
    "stray points behind edges": Laser(spoil=stray_points),
    "no noise": Laser(noise=0),
    "3 cm of noise": Laser(noise=0.03),
    "40 Hz": Laser(rate=40, beams=1080, **FRONT),
    "5 Hz and a degree apart": Laser(rate=5, beams=360),
}


@pytest.mark.parametrize("name", LASERS)
def test_the_walker_is_forecast_from_a_moving_robot(name):
    watch = Watch(events([walker := crossing()], LASERS[name], robot=driving, seconds=4))
    watch.assert_follows(walker.at)
    assert watch.ahead(1) == pytest.approx([walker.at(watch.moments[-1].t + 1)], abs=0.35)
    assert not watch.faults.standing
    assert not watch.faults.dropped


def swivelling(t):
    """On the spot, at up to 1.2 rad/s each way."""
    return 0 * t + 0j, np.sin(1.2 * t)


def spinning(t):
    return 0 * t + 0j, 1.0 * t


@pytest.mark.parametrize("robot", [spinning, swivelling])
@pytest.mark.parametrize("stamps_the_end", [False, True])
def test_a_slow_sweep_on_a_turning_robot(robot, stamps_the_end):
    laser = Laser(rate=5, sweep_time=0.2, stamps_the_end=stamps_the_end)
    watch = Watch(events([walker := crossing()], laser, robot=robot))
    watch.assert_follows(lambda t: walker.at(t + 0.1), within=0.3)


def stop_and_go(t):
    return np.interp(t, [0, 2, 4, 6], [0, 0, 1, 1]) + 0j, np.interp(t, [3, 5], [0, 1.5])


@pytest.mark.parametrize("robot", [driving, stop_and_go])
@pytest.mark.parametrize("reach", [0.2, 0.45], ids=["inside robot_radius", "beyond it"])
def test_the_robots_own_posts_are_nobody(reach, robot):
    posts = [(reach * np.exp(1j * angle), 0.015) for angle in (0.9, 2.3, -2.3, -0.9)]
    watch = Watch(events([walker := crossing()], Laser(at=0), robot=robot, posts=posts, seconds=6))
    watch.assert_follows(walker.at, within=0.3)
    assert not watch.faults.standing


@pytest.mark.parametrize("spoil", [pitching, stray_points, lost_returns])
def test_an_empty_room_stays_empty(spoil):
    legs = [one for at in (2 - 1j, 2.4 - 1j, 1 + 3j) for one in outline(at, at + 0.06, at + 0.06j)]
    assert not Watch(events([], Laser(spoil=spoil), robot=driving, walls=ROOM + legs)).ids


def test_a_walker_outlasts_a_view_of_the_floor():
    watch = Watch(events([walker := crossing()], Laser(spoil=pitching)))
    watch.assert_follows(walker.at, within=0.35)


@pytest.mark.parametrize("robot", [parked, driving])
def test_two_lasers_see_one_person(robot):
    front = Laser("/front", "front", at=0.3 + 0.2j, yaw=0.25 * np.pi, **FRONT)
    rear = Laser("/rear", "rear", at=-0.3 - 0.2j, yaw=-0.75 * np.pi, phase=0.03, **FRONT)
    walker = Mover((0, 3 + 1j), (2.5, 2.5 - 1.5j), (6, -1 - 2j))
    Watch(events([walker], front, rear, robot=robot)).assert_follows(walker.at, within=0.3)
