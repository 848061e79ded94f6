"""Shows a recording to a predictor, and stops at each time that is to be judged."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Ints
from sfm_predictor.base.progress import progress
from sfm_predictor.evaluation.remembered import remembered
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.forecast import Forecast
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Config

PAST_STRIDES = 7


@dataclass(frozen=True)
class Protocol:
    """Which moments of a recording are judged, and what the predictor is shown."""

    stride: float = 0.4  # seconds between samples; a whole path is judged after seven of them
    every: int = 1  # judge only every Nth stride
    cold: bool = False  # a new predictor for each sample, which sees those seven strides only
    hide_scene: bool = False
    whole_only: bool = False  # leave out the moments at which nobody has a whole path
    start: float = -math.inf  # earlier frames are watched, and not judged
    end: float = math.inf

    @property
    def past(self) -> float:
        return PAST_STRIDES * self.stride


class Moment(NamedTuple):
    """A frame to judge, and the forecast that was made from it."""

    stamp: float
    people: Ints
    forecast: Forecast
    rows: Ints  # of those people in the forecast, which may know them by another tracker's id
    pipeline: Pipeline


def moments_of(recorded: Recorded, config: Config, protocol: Protocol) -> Iterator[Moment]:
    scene, frames = Scene() if protocol.hide_scene else recorded.scene, recorded.observations
    stamps, due = np.maximum.accumulate([one.stamp for one in frames]), protocol.start
    frames = frames[: np.searchsorted(stamps, protocol.end, "right")]
    site = None if protocol.cold else remembered(recorded, config, protocol.start)
    pipeline = Pipeline(config, scene, site)
    pipeline.robot_track = recorded.robot
    for index, frame in enumerate(progress(frames, f"judging {recorded.name}", "frames")):
        if not protocol.cold:
            pipeline.observe(frame)
        if frame.stamp < max(due, stamps[index]) or not frame.ids:
            continue
        due, people = frame.stamp + protocol.stride * (protocol.every - 0.05), np.array(frame.ids)
        ends = frame.stamp + np.array([-protocol.past, config.times[-1]])
        if protocol.whole_only and np.isnan(recorded.positions(people, ends)).any((1, 2)).all():
            continue
        if protocol.cold:
            pipeline = Pipeline(config, scene)
            for one in frames[stamps.searchsorted(ends[0] - 1e-3) : index + 1]:
                pipeline.observe(one)
        rows = pipeline.tracker.visible().serials.searchsorted(pipeline.tracker.serials_of_frame)
        forecast = pipeline.predict(recorded.robot.plan(frame.stamp))
        yield Moment(frame.stamp, people, forecast, rows, pipeline)
