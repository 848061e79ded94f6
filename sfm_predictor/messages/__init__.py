"""ROS messages in and out, as plain objects and bytes. Topics and bags share all of it."""

from sfm_predictor.messages.incoming.trackers import register_tracker
from sfm_predictor.messages.received import forecast_from_messages

__all__ = ["forecast_from_messages", "register_tracker"]
