"""Recordings in memory, to score a forecast on."""

import numpy as np

from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.evaluation.moments import Protocol
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.recordings.recording import Reading, open_recording
from sfm_predictor.settings.config import Settings


def recorded_from(path):
    frames = open_recording(path, Reading(), Settings()).frames()
    return Recorded.of("", None, ((frame.observation, Pose2D()) for frame in frames))


def last_part(recorded):
    """Judges the last 30 %, as `calibrate` does."""
    stamps = [one.stamp for one in recorded.observations for _ in one.positions]
    return Protocol(start=np.quantile(stamps, 0.7))
