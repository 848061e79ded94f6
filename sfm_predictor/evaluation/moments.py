"""Shows a recording to a predictor, from any saved site memory, and stops at each time to judge."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from sfm_predictor.base.arrays import Ints
from sfm_predictor.base.errors import log
from sfm_predictor.base.files import home_expanded
from sfm_predictor.base.progress import progress
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.forecast import Forecast
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene import site_format
from sfm_predictor.scene.building import Building
from sfm_predictor.scene.memory import PLACE
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import Site
from sfm_predictor.settings.config import Config

PAST_STRIDES = 7
# A record is of a reading within these metres and seconds, and a memory is of the recording if this
# share of its records of that time are.
READING_DISTANCE, READING_TIME, MOST = 0.3, 0.1, 0.5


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
    site = None if protocol.cold else _remembered(recorded, config, protocol.start)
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


def saved_building(config: Config) -> Building | None:
    path = home_expanded(config.site_memory)
    return site_format.read(path) if config.site_memory and path.exists() else None


def _remembered(recorded: Recorded, config: Config, start: float) -> Site | None:
    """The memory to judge with from `start` on, or None, with a warning, if it is of no use."""
    if not config.site_memory:
        return None
    scene, fault = recorded.scene, "does not exist"
    if building := saved_building(config):
        building.go_to(scene.frame, config.floor, scene.map)
        if building.site.origin is None:
            fault = f"holds nothing of this floor in the frame '{scene.frame}'"
        elif _holds(building.site, recorded.between(start, np.inf)):
            fault = "holds the very walks that are to be forecast"
        elif recorded.in_odometry and not _holds(building.site, recorded):
            fault = f"is of another run of '{scene.frame}', whose origin moves at each boot"
        else:
            return building.site
    log.warning(
        f"{config.site_memory} {fault}, so {recorded.name} is judged from an empty site memory"
    )
    return None


def _holds(site: Site, recorded: Recorded) -> bool:
    scale = READING_DISTANCE / READING_TIME
    seen = [(*at, scale * one.stamp) for one in recorded.observations for at in one.positions]
    if not seen:
        return False
    readings, listing = np.array(seen), site.listing()
    records = np.column_stack([listing["state"][:, PLACE] + site.origin, scale * listing["stamp"]])
    # Furniture is in the same place on any day, and walkers are not.
    walked = np.hypot(*listing["future"][:, 1].T) > 2 * READING_DISTANCE
    during = (readings[:, 2].min() < records[:, 2]) & (records[:, 2] < readings[:, 2].max())
    apart, _ = cKDTree(readings).query(records[walked & during])
    return bool((apart < READING_DISTANCE).sum() > MOST * len(apart))
