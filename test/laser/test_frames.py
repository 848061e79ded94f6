"""Scans with odometry that is poor, late or absent, and with frames and clocks that jump."""

import numpy as np
import pytest

from support.scans import (
    START,
    Laser,
    Watch,
    crossing,
    driving,
    events,
    in_order,
    pose_message,
    without,
)


def slipping(t):
    """It overstates the distance by a fifth, and veers by 9 degrees a second."""
    return 1.2 * 0.4 / 0.55 * (1j - 1j * np.exp(0.55j * t)), 0.55 * t


def as_believed(walker, odometry):
    """Where a robot with that odometry has to expect the walker, so as to miss them."""

    def place(t):
        (true, yaw), (believed, believed_yaw) = driving(t), odometry(t)
        return believed + (walker.at(t) - true) * np.exp(1j * (believed_yaw - yaw))

    return place


def assert_velocity(watch, odometry):
    """That of `crossing`."""
    t = watch.moments[-1].t
    expected = 1j * np.exp(1j * (odometry(t)[1] - driving(t)[1]))
    assert watch.ahead(1) - watch.moments[-1].positions == pytest.approx([expected], abs=0.25)


def test_poor_odometry_is_not_taken_for_the_walkers_motion():
    watch = Watch(events([walker := crossing()], robot=driving, odometry=slipping))
    watch.assert_follows(as_believed(walker, slipping))
    assert_velocity(watch, slipping)


@pytest.mark.parametrize("fails_at", [np.inf, 1])
def test_with_two_lasers_the_drift_is_followed_once_though_one_fails(fails_at):
    lasers = Laser("/front", "front"), Laser("/rear", "rear", at=-0.2, phase=0.03)
    listed = events([walker := crossing()], *lasers, robot=driving, odometry=slipping)
    watch = Watch([one for one in listed if one[1] != "/front" or one[0] < START + fails_at])
    watch.assert_follows(as_believed(walker, slipping))
    assert_velocity(watch, slipping)


@pytest.mark.parametrize("lasers", [1, 2])
@pytest.mark.parametrize(("shift", "yaw"), [(1 - 2j, 0.6), (0.15, 0.03)])
def test_a_jump_of_localisation_moves_the_walker_with_it(shift, yaw, lasers):
    def correction(t):
        return (shift, yaw) if t > 2.95 else (0j, 0)

    def place(t):
        return correction(t)[0] + np.exp(1j * correction(t)[1]) * walker.at(t)

    both = Laser("/front", "front"), Laser("/rear", "rear", at=-0.2, phase=0.001)
    listed = events([walker := crossing()], *both[:lasers], robot=driving, seconds=4)
    for t in np.arange(-1, 45) / 10:
        listed.append((START + t, "/tf", pose_message(t, correction(t), "map", "odom")))
    watch = Watch(in_order(listed), "map")
    watch.assert_follows(place)
    assert watch.ahead(1) == pytest.approx([place(4.9)], abs=0.35)


def test_a_bag_that_loops_gives_the_same_each_time():
    listed = events([walker := crossing()], robot=driving, seconds=4)
    watch = Watch(listed)
    watch.moments.clear()
    watch.hear([(arrival + 4.4, *rest) for arrival, *rest in without(listed, "/tf_static")])
    watch.assert_follows(walker.at)
    assert not watch.between(0, 0.15)[-1].ids


@pytest.mark.parametrize(
    ("missing", "frame", "offset"),
    [(["/tf", "/tf_static"], "laser", 0.1), (["/tf"], "base_link", 0)],
)
def test_a_fixed_laser_needs_no_odometry(missing, frame, offset):
    watch = Watch(without(events([walker := crossing()]), *missing))
    watch.assert_follows(lambda t: walker.at(t) - offset)
    assert (watch.intake.frame, watch.faults.standing, watch.faults.dropped) == (frame, {}, {})


def test_a_laser_that_moves_with_no_odometry_works_and_says_so():
    def still(t):
        return 0j, 0

    watch = Watch(without(events([walker := crossing()], robot=driving), "/tf"))
    watch.assert_follows(as_believed(walker, still))
    assert_velocity(watch, still)
    (said,) = watch.faults.standing.values()
    assert "publish the robot's odometry" in said


@pytest.mark.parametrize("lasers", [1, 2])
@pytest.mark.parametrize("late", [["/tf"], ["/tf", "/tf_static"]])
def test_odometry_that_starts_late_is_taken_up(late, lasers):
    def odometry(t):
        return 5 + 2j + 1j * driving(t)[0], driving(t)[1] + np.pi / 2

    both = Laser("/front", "front"), Laser("/rear", "rear", at=-0.2, phase=0.03)
    listed = events([walker := crossing()], *both[:lasers], robot=driving, odometry=odometry)
    mounts = [(START + 2.5, *one[1:]) for one in listed if one[1] == "/tf_static"]
    watch = Watch(in_order(without(listed, *late, until=2.5) + mounts))
    watch.assert_follows(as_believed(walker, odometry), since=2.7)
    assert_velocity(watch, odometry)
    assert (watch.intake.frame, watch.faults.standing) == ("odom", {})


def test_a_laser_that_is_not_joined_to_the_odometry_is_not_guessed_at():
    watch = Watch(without(events([crossing()], robot=driving, seconds=2), "/tf_static"))
    assert not watch.moments
    assert "no transform from 'laser' to 'odom'" in watch.faults.latest["no transform"]
