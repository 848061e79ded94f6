"""The driving benchmark's measures and tracker, on cases worked by hand."""

import numpy as np
import pytest

from benchmarks.driving.crowds import NO_WALLS, TICK
from benchmarks.driving.measures import measure
from benchmarks.driving.sensors import Tracker
from sfm_predictor.guard.chassis import Footprint

RADIUS, BEFORE = 0.3, 30
TIMES = TICK * np.arange(-BEFORE, 41)
ROUND = Footprint(RADIUS)


def judged(speed, person, from_tick=0, turn=0, footprint=ROUND):
    frames = [{7: np.array(person(t))} if k >= from_tick else {} for k, t in enumerate(TIMES)]
    return measure(np.outer(TIMES[BEFORE:], [speed, 0, turn]), footprint, frames, True, 0.0)


def test_driving_into_someone_is_told_from_being_walked_into():
    into = judged(1, lambda t: [2, 0.3])
    assert (into.contacts, into.approaching, into.stopped, into.duration) == (1, 1, 0, 4)
    assert (into.least_gap, into.jerk) == pytest.approx((-0.2, 0), abs=1e-6)
    assert into.intruding == pytest.approx(2 * np.sqrt(1 - 0.3**2), abs=0.15)
    from_behind, standing = (judged(speed, lambda t: [2 * t - 3, 0]) for speed in (0.5, 0))
    assert (from_behind[:2], standing[:2], standing.stopped) == ((1, 0), (1, 0), 4)


def test_a_contact_is_fast_by_the_speed_of_the_part_that_touches():
    assert [judged(speed, lambda t: [2 * t - 3, 0]).fast for speed in (0.25, 0.35)] == [0, 1]
    swung = judged(0, lambda t: [0, 0.9], turn=0.5, footprint=Footprint(0, -0.2j, 1 + 0.2j))
    assert swung[:4] == (1, 1, 1, True)


def test_a_graze_between_two_ticks_counts_and_someone_from_nowhere_does_not():
    assert judged(0, lambda t: [5 * (t - 1.05), 0.49]).contacts == 1
    assert judged(0, lambda t: [5 * (t - 1.05), 0.51]).contacts == 0
    assert judged(1, lambda t: [2, 0], from_tick=BEFORE + 15).contacts == 0


def test_the_tracker_swaps_ids_and_reports_people_who_are_not_there():
    tracker, pair = Tracker(0, NO_WALLS), {1: np.array([7.5, 0.3]), 2: np.array([7.5, -0.3])}
    frames = [tracker.see(TICK * tick, np.zeros(2), pair) for tick in range(1, 600)]
    assert {np.sign(frame[0][1]) for frame in frames} == {-1, 1}
    assert 10 < len({number for frame in frames for number in frame}) < 35
