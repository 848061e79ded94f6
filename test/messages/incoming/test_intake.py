import pytest

from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.settings.config import InputConfig
from support.messages import make, pose_array, tf

SECOND = 10**9


@pytest.fixture
def intake():
    intake = Intake("odom", InputConfig(), 0.5)
    intake.add_transforms(tf(1, "odom", "laser"), False, SECOND)
    assert not intake.awaits_transforms()
    return intake


def test_transforms_are_urgent_only_while_a_frame_waits_for_one(intake):
    intake.add_people(
        "/legs", "geometry_msgs/msg/PoseArray", pose_array(1.1, [[1, 0]], "laser"), SECOND
    )
    assert not list(intake.ready(SECOND))
    assert intake.awaits_transforms()
    intake.add_transforms(tf(1.2, "odom", "laser"), False, SECOND)
    assert len(list(intake.ready(SECOND))) == 1
    assert not intake.awaits_transforms()


def test_transforms_are_urgent_while_they_are_the_people(intake):
    for ids in (["ada"], []):
        roster = make("hri_msgs/IdsList", ids=ids)
        intake.add_people("/humans/bodies/tracked", "hri_msgs/msg/IdsList", roster, SECOND)
        list(intake.ready(SECOND))
        assert intake.awaits_transforms() == bool(ids)


def test_transforms_are_urgent_if_only_their_arrival_tells_their_time(intake):
    intake.add_transforms(tf(0, "base_link", "camera"), True, SECOND)
    assert not intake.awaits_transforms()
    intake.add_transforms(tf(0, "odom", "base_link"), False, SECOND)
    assert intake.awaits_transforms()
