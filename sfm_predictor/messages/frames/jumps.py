"""A jump in localisation moves everybody at once. It is not a sprint."""

from typing import NamedTuple

from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.messages.frames.transforms import TransformBuffer, TransformError


class FrameJump(NamedTuple):
    pose: Pose2D
    moves_people: bool  # for certain. Otherwise their next positions have to tell


def find_jump(
    transforms: TransformBuffer, frame: str, sensor: str, robot: str, since: int, until: int
) -> FrameJump | None:
    """How the people's `frame` jumped in that time, as seen from the `sensor`'s or the robot's."""
    # A tracker that reports in `map` may ride on the robot, and then its people jump with it.
    for source in (sensor, robot):
        try:
            matrix = transforms.jump_between(frame, source, since, until)
            on_the_sensor = source == sensor and not transforms.chains(frame, source)[0]
        except TransformError:
            continue
        if matrix is not None:
            return FrameJump(Pose2D.from_matrix(matrix), on_the_sensor)
    return None
