"""Who is on the robot's floor, and cameras that share a topic."""

import numpy as np
import pytest

from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.settings.config import InputConfig
from support.messages import OPTICAL, boxed, boxes, header, make, mounted, people, turn


def intake_with(robot="base_link", z=0, pitch=0):
    intake, pose = Intake("odom", InputConfig(), 0), {"translation": {"z": z}}
    edge = {"header": header(1), "child_frame_id": robot}
    edge["transform"] = pose | {"rotation": turn(pitch=pitch)}
    intake.add_transforms(make("tf2_msgs/TFMessage", transforms=[edge]), True, 10**9)
    for camera in ("front", "rear"):
        intake.add_transforms(mounted(camera, None, robot), True, 10**9)
    intake.add_transforms(mounted("optical", OPTICAL, robot), True, 10**9)
    return intake


def ids_in(intake, message, t=1):
    intake.add_people("/in", message.__msgtype__, message, round(t * 1e9))
    return [name for frame in intake.ready(None) for name in frame.observation.ids or ()]


def placed(places, frame="odom", t=1):
    items = (boxed("person", at, id=name) for name, at in places.items())
    return boxes(*items, frame=frame, seconds=t)


HERE = {"head": [1, 0, 1.9], "feet": [2, 0, -0.8], "up": [30, 0, 4.2], "down": [0, 30, -2.5]}
ELSEWHERE = {"gallery": [12, 2, 3.7], "overhead": [1, 1, 2.6], "beneath": [9, 0, -2.1]}


@pytest.mark.parametrize("z", [0, 40, -7])
@pytest.mark.parametrize("frame", ["odom", "base_link", "optical"])
def test_people_on_other_floors_are_left_out_and_those_on_ramps_stay(frame, z):
    def seen(x, y, up):
        return {"odom": [x, y, up + z], "base_link": [x, y, up], "optical": [-y, -up, x]}[frame]

    intake, places = intake_with(z=z), {name: seen(*at) for name, at in (ELSEWHERE | HERE).items()}
    assert ids_in(intake, placed(places, frame)) == [*HERE]
    assert intake.faults.dropped == {"on another floor": 3}
    assert not intake.faults.standing


@pytest.mark.parametrize(
    ("robot", "message"),
    [
        ({"robot": "chassis"}, placed({"a": [1, 0, 0.9], "b": [2, 0, 5]})),
        ({"z": 8}, placed({"a": [1, 0, 0], "b": [2, 0, 0]})),
        ({"z": 8}, placed({"a": [1, 0, 0.8], "b": [2, 0, 0.8]})),
        ({"pitch": -0.25}, placed({"a": [15, 0, 0.9], "b": [15, 2, 4.7]})),
        ({"robot": "body"}, placed({"a": [1, 0, -1.7], "b": [2, 0, -1.6]})),
        ({}, people(1, {"a": [1, 0, 3.1], "b": [2, 0, -3.1]})),
    ],
    ids=["no robot", "no z", "one z", "a steep street", "a lidar on a mast", "a yaw in z"],
)
def test_in_doubt_everyone_is_on_the_robots_floor(robot, message):
    assert ids_in(intake_with(**robot), message) == ["a", "b"]


def test_it_is_a_fault_if_nearly_everyone_is_on_another_floor():
    intake = intake_with()
    for t in 1 + np.arange(10) / 10:
        assert not ids_in(intake, placed({"a": [t, 0, 5], "b": [t, 2, 5.1]}, t=t), t)
    assert "most of its people are dropped, as they are far above" in str(intake.faults.standing)


def share(intake, seconds, start=1, **cameras):
    """Each camera's ids in each of its frames. A camera gives its objects at a time."""
    heard = {name: [] for name in cameras}
    for t in start + np.arange(10 * seconds) / 10:
        for name, objects_at in cameras.items():
            heard[name].append(ids_in(intake, boxes(*objects_at(t), frame=name, seconds=t), t))
    return heard


def walking(t, label="person", scale=1):
    return [boxed(label, np.multiply(scale, [2 + t, 1, 0]), id="1")]


def test_one_cameras_classes_are_not_the_others():
    heard = share(
        intake_with(),
        3,
        front=lambda t: walking(t, "15" if t < 3 else "9"),
        rear=lambda t: walking(t, "56"),
    )
    assert heard == {"front": [["1"]] * 30, "rear": [[]] * 30}


def test_one_camera_may_send_its_results_again_while_the_other_does_not():
    heard = share(intake_with(), 5, front=lambda t: walking(t // 0.5 / 2), rear=walking)
    assert (heard["front"][-20:].count(["1"]), heard["rear"]) == (4, [["1"]] * 50)


def test_one_cameras_fault_stands_until_it_is_gone():
    intake = intake_with()
    share(intake, 3, front=walking, rear=lambda t: walking(t, scale=1000))
    share(intake, 1, 4, front=walking)
    assert "set input_scale to 0.001" in str(intake.faults.standing)
    share(intake, 3, 5, front=walking)
    assert not intake.faults.standing
