"""Loads or compiles every kernel ahead of time, so that no real frame has to wait for one."""

import dataclasses
import gc
from concurrent.futures import Future, ThreadPoolExecutor, wait

import numpy as np

from sfm_predictor.base import kernel_cache
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.evaluation.scorecard import Scorecard
from sfm_predictor.laser.finder import Finder
from sfm_predictor.laser.scan import Scan
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.outgoing.topics import STANDARD
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Config, Settings
from sfm_predictor.tracking.observation import Observation

COMPILING = "compiling the model: until then, forecasts are straight lines"


def warm_up(config: Config, scene: Scene | None) -> Future[None]:
    """Rehearse on a thread. Wait while it loads kernels from disk, but not if it has to compile."""
    kernel_cache.missed.clear()
    rehearsal = ThreadPoolExecutor(1).submit(rehearse, config, scene)
    while not rehearsal.done() and not kernel_cache.missed.is_set():
        wait([rehearsal], timeout=0.01)
    return rehearsal


def rehearse(config: Config, scene: Scene | None) -> None:
    """Call every kernel that the node needs, on made-up input."""
    usual = gc.get_threshold()
    gc.set_threshold(100_000)  # or collecting garbage takes a tenth of the compiler's time
    finder, beams = Finder(), np.exp(0.02j * np.arange(50))
    for tick in range(3):  # a leg steps in front of a wall
        ranges = np.where(np.arange(50) // 5 == 5 * tick - 6, 1.0, 3.0)
        finder.find(tick, Scan.of(ranges, beams, 0, 9), Pose2D()).is_empty(beams)
    furnished = Scene(walls=[[0, 1, 9, 1], [4, 0, 4, 0.1]], destinations={"a": [5, 3]})
    for place in (scene or Scene(), furnished):
        pipeline = Pipeline(config, place)
        for tick in range(22):
            walked = 0.5 * min(tick, 6)
            places = [[walked, 0], [9 - walked, 0.2]][: 1 + (tick < 21)]  # one ends up hidden
            pipeline.observe(Observation.of(0.4 * tick, None, places))
        pipeline.observe(Observation.of(0.4 * tick, None, places), screened=True)
        forecast = pipeline.predict(np.array([[0.0, 3.4, 0.0]]))
    report = Report.of(forecast, "", Settings(config), 0)
    for output in STANDARD.values():
        output.encode(report._replace(histories=lambda: pipeline.tracker.visible().histories))
    forecast.path_risk([[[0, 0, 0]]])
    (scorecard := Scorecard()).note(forecast, pipeline.tracker)
    scorecard.note(dataclasses.replace(forecast, stamp=forecast.stamp + 60), pipeline.tracker)
    gc.set_threshold(*usual)
