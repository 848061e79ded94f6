"""Each paper's behaviour, and its absence when the layer is switched off."""

import numpy as np
import pytest

from benchmarks.papers import an, nishida, zainuddin
from benchmarks.papers.runs import SPEED, XY, T, X, Y, shipped, simulate
from benchmarks.papers.tamura import encounter

NO_SUBGOALS = {"constants": {"subgoals": 0}}


def with_and_without(name):
    return (encounter(simulate(shipped(name), **changes)) for changes in ({}, NO_SUBGOALS))


def test_attraction_holds_a_walker_until_it_fades():
    drawn, plain = (simulate(shipped("attraction"), **one)[1] for one in ({}, {"attractions": []}))
    assert drawn[:, Y].max() > 1.5 > 0.1 > plain[:, Y].max()
    assert drawn[-1, X] > 19
    assert drawn[-1, T] > plain[-1, T] + 4


def test_passing_swerves_early_and_smoothly():
    on, off = with_and_without("passing")
    assert on.swerves_at > 5 > 1.5 > off.swerves_at
    assert on.closest > 1 > 0.3 > off.closest
    assert on.hardest_push < off.hardest_push


def test_overtaking_keeps_its_distance():
    on, off = with_and_without("overtaking")
    assert on.behaviours == ["avoid", "free_walk"]
    assert on.closest > 1.4 > 0.5 > off.closest
    assert on.passes_at < 12


def test_the_bottleneck_is_followed_through_before_overtaking():
    on, off = with_and_without("bottleneck")
    assert on.behaviours == ["follow", "avoid", "free_walk"]
    assert 9 < on.passes_at < 16
    assert on.closest > 0.9 > 0.5 > off.closest


def test_a_slightly_slower_leader_is_followed_for_ten_metres_of_frustration():
    on, off = with_and_without("following")
    assert on.follows_for * 0.3 == pytest.approx(10, abs=0.1)
    assert off.passes_at < 30 < on.passes_at < 60


def test_the_mistaken_turn_one_crowd_and_a_friend_but_not_the_other_crowd():
    on = simulate(shipped("herding"))
    assert nishida.went_right(on, nishida.LOWER_CROWD) > 0.9
    assert nishida.went_right(on, nishida.UPPER_CROWD) < 0.1
    assert nishida.went_right(on, [nishida.FRIEND]) == 0
    off = simulate(shipped("herding"), constants={"herding": 0})
    assert nishida.went_right(off, nishida.UPPER_CROWD) == 1
    unmatched = simulate(shipped("herding"), constants={"familiarity": 1})
    assert nishida.went_right(unmatched, [nishida.FRIEND]) == 1


def test_confidence_tips_the_crowd():
    assert nishida.upper_crowd_share(0.52, 0) < 0.1
    assert nishida.upper_crowd_share(0.7, 0) > 0.9


def test_the_corridor_slows_with_density_because_people_ignore_those_behind():
    def dense_and_thin(**changes):
        rows = np.vstack(list(simulate(shipped("corridor"), duration=40, **changes).values()))
        dense = (rows[:, T] > 2) & (rows[:, T] < 5) & (rows[:, X] > 7) & (rows[:, X] < 10)
        return rows[dense, SPEED].mean(), rows[rows[:, X] > 18, SPEED].mean()

    dense, thin = dense_and_thin()
    assert dense < 0.25 < 1 < thin
    assert dense_and_thin(constants=an.ALL_ROUND | {"reach": 2})[0] > 0.8


def test_a_single_exit_gives_an_arch_waves_and_no_overlap():
    tracks = an.leave_room(100, duration=25)
    speeds = an.at_the_exit(tracks)[1][50:]
    assert 0.15 < speeds.mean() < 0.35 < np.nanmean(an.at_the_exit(an.leave_room(20))[1])
    assert np.ptp(speeds) > 0.1

    def crowding(tracks):
        waiting = an.snapshot(tracks, 20)
        gaps = np.linalg.norm(waiting[:, None] - waiting, axis=-1) + np.eye(len(waiting))
        return waiting[waiting[:, 0] < 10] - [10, 0], gaps.min()

    arch, closest = crowding(tracks)
    assert closest > 0.36
    assert np.linalg.norm(arch, axis=1).max() < 7  # the far corners are 11 m away
    assert np.histogram(np.arctan2(arch[:, 1], -arch[:, 0]), 3, (-1.57, 1.57))[0].min() > 10
    bodiless = an.leave_room(
        100, duration=25, constants={"repulsion": 0, "stiffness": 0, "friction": 0}
    )
    assert max(track[-1, T] for track in bodiless.values()) < 20


def test_the_metro_empties_before_it_fills_and_takes_longer_with_a_limited_view():
    last_off, first_on, total = an.exchange(20)
    assert last_off < first_on
    assert an.exchange(4)[2] < an.exchange(20, constants=an.ALL_ROUND)[2] < total


def test_fast_walkers_change_lane_unless_there_is_too_little_to_gain():
    on, off = (simulate(shipped("lanes"), constants={"lanes": weight}) for weight in (1, 0))
    speed, shift = zainuddin.progress(on, zainuddin.FAST)
    assert speed > 1.3
    assert shift > 3
    assert zainuddin.progress(off, zainuddin.FAST)[0] < 0.9
    assert np.abs(on[6][:, XY] - [0, 16.5])[:, 1].mean() < 1.2
