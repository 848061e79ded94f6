"""Tilted depth cameras, whose drivers get their own geometry wrong."""

import numpy as np
import pytest
from transforms3d.quaternions import quat2mat

from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.settings.config import InputConfig
from support.messages import OPTICAL, header, make, mounted, turn, xyz


def mount(pitch, yaw=0.0):
    """An intake that knows the camera, and the camera's optical axes in odom."""
    intake, tilt = Intake("odom", InputConfig(), 0), turn(yaw, np.radians(pitch))
    intake.add_transforms(mounted("camera", tilt), True, 10**9)
    intake.add_transforms(mounted("optical", OPTICAL, "camera"), True, 10**9)
    return intake, quat2mat([*tilt.values()]) @ quat2mat([*OPTICAL.values()])


def read(intake, message):
    intake.add_people("/in", message.__msgtype__, message, 10**9)
    (frame,) = intake.ready(None)
    return frame.observation


def depthai(seconds, at, label, up, boxes=True):
    x, y, z = at
    pose = {"pose": {"position": xyz([x, -y if up else y, z])}}
    centre = xyz([208 + 400 * x / z, 208 + 400 * y / z]) if boxes else {}
    one = {
        "results": [{"hypothesis": {"class_id": label, "score": 1}, "pose": pose}],
        "bbox": {"center": {"position": centre}, "size": {"z": 0.01}},
    }
    return make("vision_msgs/Detection3DArray", header=header(seconds, "optical"), detections=[one])


@pytest.mark.parametrize(("label", "up"), [("15", True), ("person", False)])
@pytest.mark.parametrize("boxes", [True, False])
def test_depthai_2_and_the_newest_are_right_at_first_sight(label, up, boxes):
    intake, axes = mount(20)
    seen = read(intake, depthai(1, [6, 1, -0.3] @ axes, label, up, boxes))
    assert seen.positions[0] == pytest.approx([6, 1])


@pytest.mark.parametrize("label", ["0", "person"])
@pytest.mark.parametrize("up", [True, False])
def test_depthais_boxes_show_its_y_axis_whatever_its_version(label, up):
    intake, axes = mount(20)
    for tick in range(15):
        at = [6 - 0.12 * tick, 1, -0.6]
        seen = read(intake, depthai(1 + tick / 10, at @ axes, label, up))
    assert seen.positions[0] == pytest.approx(at[:2])


@pytest.mark.parametrize(
    ("pitch", "yaw", "width"),
    [(0, 0, 0.8), (20, 0, 0.5), (20, 0, 0.8), (-20, np.pi, 0.8), (30, 0.8, 0.5), (-15, 2.5, 0.5)],
)
def test_yolos_size_is_turned_back(pitch, yaw, width):
    intake, axes = mount(pitch, yaw)
    size = xyz(np.abs(axes @ [width, 1.7, 0.4]))
    box = {"center": {"position": xyz([3, 1, 0.9])}, "size": size, "frame_id": "odom"}
    items = [{"class_name": "person", "bbox3d": box}]
    message = make("yolo_msgs/DetectionArray", header=header(1, "optical"), detections=items)
    assert read(intake, message).reported["radius"][0] == pytest.approx(width / 2, abs=1e-6)


def test_hunavsims_yaw_is_no_height():
    intake = Intake("odom", InputConfig(), 0)
    for tick in range(40):
        yaw = 3.0 * (-1) ** (tick // 5)
        person = {"position": xyz([1 + tick / 10, 2, yaw]), "tagnames": ["group_id", "behavior"]}
        message = make("people_msgs/People", header=header(1 + tick / 5), people=[person])
        assert np.angle(read(intake, message).reported["heading"][0]) == pytest.approx(yaw)
    assert not intake.faults.standing
