"""Shows a recording to a predictor, and stops at each time that is to be judged."""

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from sfm_predictor.base.arrays import Ints
from sfm_predictor.base.progress import progress
from sfm_predictor.evaluation.remembered import remembered
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.forecast import Forecast
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene.robot import RobotTrack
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
    start: float = -math.inf  # earlier frames are watched, and not judged
    end: float = math.inf

    @property
    def past(self) -> float:
        return PAST_STRIDES * self.stride


@dataclass
class Moment:
    """A frame to judge. Its forecast is made on first use, which must precede the next moment."""

    stamp: float
    people: Ints
    watched: Callable[[], Pipeline]
    robot: RobotTrack

    @functools.cached_property
    def answer(self) -> tuple[Forecast, Ints]:
        """The forecast, and the row in it of each of `people`."""
        pipeline = self.watched()
        rows = pipeline.tracker.visible().serials.searchsorted(pipeline.tracker.serials_of_frame)
        return pipeline.predict(self.robot.plan(self.stamp)), rows


def moments_of(recorded: Recorded, config: Config, protocol: Protocol) -> Iterator[Moment]:
    scene, frames = Scene() if protocol.hide_scene else recorded.scene, recorded.observations
    stamps, due = np.maximum.accumulate([one.stamp for one in frames]), protocol.start
    frames = frames[: np.searchsorted(stamps, protocol.end, "right")]
    site = None if protocol.cold else remembered(recorded, config, protocol.start)
    streamed = Pipeline(config, scene, site)
    streamed.robot_track = recorded.robot

    def watched(last: int) -> Pipeline:
        if not protocol.cold:
            return streamed
        pipeline = Pipeline(config, scene)
        for one in frames[np.searchsorted(stamps, stamps[last] - protocol.past - 1e-3) : last + 1]:
            pipeline.observe(one)
        return pipeline

    for index, frame in enumerate(progress(frames, f"judging {recorded.name}", "frames")):
        if not protocol.cold:
            streamed.observe(frame)
        if frame.stamp >= max(due, stamps[index]) and frame.ids:
            due = frame.stamp + protocol.stride * (protocol.every - 0.05)
            people = np.array(frame.ids)
            yield Moment(frame.stamp, people, functools.partial(watched, index), recorded.robot)
