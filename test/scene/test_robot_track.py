import numpy as np
import pytest

from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.scene.robot import RobotTrack


def track_of(pose_at, stamps):
    track = RobotTrack()
    for stamp in stamps:
        track = track.extended(stamp, Pose2D(*pose_at(stamp)))
    return track


def test_a_robot_keeps_its_velocity_live_as_in_a_recording():
    live = track_of(lambda t: (0.5 * t, 1), np.arange(21) / 10)
    for track in (live, RobotTrack(np.array([[0, 0, 1], [2, 1, 1], [3, 9, 9.0]]))):
        assert track.plan(2.0) == pytest.approx(np.array([[0, 1, 1], [3, 2.5, 1]]))


def test_a_jump_in_localisation_or_a_loop_is_no_motion():
    stamps = np.arange(21) / 10
    assert track_of(lambda t: (5 * (t > 1.85), 0), stamps).plan(2.0)[:, 1].tolist() == [5, 5]
    assert track_of(lambda t: (t, 0), [*stamps, 0.0]).plan(0.0)[:, 1].tolist() == [0, 0]


def test_the_robot_is_unknown_in_a_long_gap_and_beyond_its_poses():
    track = track_of(lambda t: (t, 0), [0.0, 2.0, 5.0])
    assert track.at(np.arange(-1.0, 7)).real == pytest.approx(
        [np.nan, 0, 1, 2, np.nan, np.nan, 5, np.nan], nan_ok=True
    )
    assert RobotTrack().plan(0.0) is None


@pytest.mark.parametrize("motion", [(1, 0, 0), (0, 0, 1)])
def test_a_robot_moves_for_a_while_after_it_drove_or_turned(motion):
    track = track_of(lambda t: min(t, 1) * np.array(motion), np.arange(70) / 10)
    assert [track.place_if_moving(t) is not None for t in (0, 1, 4, 6)] == [0, 1, 1, 0]
