"""A jump in localisation moves everybody at once. It is not a sprint."""

from sfm_predictor.config import Settings
from sfm_predictor.geometry import Pose2D
from sfm_predictor.messages.fields import frame_name
from sfm_predictor.messages.intake import Frame, Intake
from sfm_predictor.messages.transforms import TransformError
from sfm_predictor.tracking.tracker import Tracker


def follow_jumps(
    intake: Intake, tracker: Tracker, frame: Frame, since: int, settings: Settings
) -> None:
    """Move the tracks along with any jump between `since` and this frame."""
    # A tracker that reports in `map` may ride on the robot, and then its people jump with it.
    for source in (frame.seen_from, frame_name(settings.node.robot_frame)):
        try:
            matrix = intake.transforms.jump_between(intake.frame, source, since, frame.stamp)
            on_the_sensor = (
                source == frame.seen_from and not intake.transforms.chains(intake.frame, source)[0]
            )
        except TransformError:
            continue
        if matrix is not None:
            tracker.follow_jump(
                Pose2D.from_matrix(matrix), None if on_the_sensor else frame.observation
            )
            return
