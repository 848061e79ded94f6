"""What the earlier part of a site's recordings teaches, and what that is worth in the later."""

import dataclasses
import functools
import logging
import math
import operator
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.progress import progress
from sfm_predictor.evaluation.metrics import evaluate
from sfm_predictor.evaluation.moments import Protocol
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.fitting.calibration import calibrate
from sfm_predictor.fitting.examples import collect
from sfm_predictor.inference.learning import LEAST_WALK
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene import site_format
from sfm_predictor.scene.building import Building
from sfm_predictor.scene.merging import merged
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import Site
from sfm_predictor.settings.config import Config
from sfm_predictor.settings.fitted import Fitted, shipped

MEMORY, DESTINATIONS, CALIBRATION = "site memory", "destinations", "calibration"
# Seconds after a start, in which a node with no memory has yet to learn one.
FIRST = 120.0
Parts = tuple[str, ...]
Places = dict[str, list[float]]


class Lessons(NamedTuple):
    building: Building
    places: Places
    fitted: Fitted  # calibrated, if that is among the best
    errors: dict[Parts, tuple[float, float]]  # in the first minutes, and throughout
    best: Parts
    walks: int  # on which the errors rest


def learn_site(recordings: Sequence[Recorded], splits: Sequence[float], config: Config) -> Lessons:
    pairs, config = (
        [*zip(recordings, splits, strict=True)],
        dataclasses.replace(config, site_memory=""),
    )
    later = [one.between(split, math.inf) for one, split in pairs]
    needed = Protocol().past + config.times[-1]
    walks = sum(_walks_in(one, needed) for one in later)
    errors: dict[Parts, tuple[float, float]] = {(): errors_of(later, config)}
    if not walks or math.isnan(errors[()][1]):
        raise InputError(
            f"nobody is seen to walk for {needed:g} s in the later part, which is to show the "
            "gain: record more, or shorten horizon"
        )
    building = merged(memory_of(one.before(split), config) for one, split in pairs)
    places: Places = {}
    if len(building.sites) == 1 and not len(recordings[0].scene.destinations):
        positions, names, _ = building.site.destinations()
        places = dict(zip(names, positions.round(2).tolist(), strict=True))
    fitted = start = shipped().updated(config.fitted)
    try:
        fitted = calibrate([collect(one, until=split) for one, split in pairs], start)
    except InputError as error:
        logging.getLogger("sfm_predictor").warning(f"no calibration: {error}")

    extras = [DESTINATIONS] * bool(places) + [CALIBRATION] * (fitted is not start)
    choices = [(MEMORY,), *((one,) for one in extras), *((MEMORY, one) for one in extras)]
    calibrated = dataclasses.replace(config, fitted=fitted.parameters())
    furnished = [one._replace(scene=_with_places(one.scene, places)) for one in later]
    for parts in dict.fromkeys([*choices, (MEMORY, *extras)]):
        errors[parts] = errors_of(
            furnished if DESTINATIONS in parts else later,
            calibrated if CALIBRATION in parts else config,
            building if MEMORY in parts else None,
        )
    # The node keeps a memory in any case. The others have to add to it.
    best = min((parts for parts in errors if MEMORY in parts), key=lambda parts: errors[parts][1])
    return Lessons(building, places, fitted if CALIBRATION in best else start, errors, best, walks)


def _walks_in(recorded: Recorded, seconds: float) -> int:
    """A gain on furniture is no gain."""
    spans = (np.ptp(track, axis=0) for track in recorded.as_seen().tracks.values())
    return sum(1 for t, x, y in spans if t >= seconds and math.hypot(x, y) >= LEAST_WALK)


def memory_of(recorded: Recorded, config: Config) -> Building:
    """As the node would have it, had it been there."""
    scene = recorded.scene
    building = Building([Site(scene.frame, config.floor)])
    building.go_to(scene.frame, config.floor, scene.map)
    pipeline = Pipeline(config, scene, building.site)
    for frame in progress(recorded.observations, f"watching {recorded.name}", "frames"):
        recorded.robot.tell(pipeline.movement, frame.stamp)
        pipeline.observe(frame)
    return building


def errors_of(
    recordings: Sequence[Recorded], config: Config, memory: Building | None = None
) -> tuple[float, float]:
    """The mean error of whole paths, in the first minutes and throughout. NaN if there are none."""

    def error(span: float) -> float:
        ends = [(one, one.observations[0].stamp + span) for one in recordings if one.observations]
        each = [evaluate(one, config, Protocol(end=end)) for one, end in ends]
        scores = functools.reduce(operator.add, each) if each else None
        return (
            max(float(scores.of("errors").mean()), 1e-6) if scores and scores.samples else math.nan
        )

    with tempfile.TemporaryDirectory() as folder:
        if memory is not None:  # through a file, as a robot would have it
            site_format.write(file := Path(folder, "memory.npz"), site_format.contents_of(memory))
            config = dataclasses.replace(config, site_memory=str(file))
        return error(FIRST), error(math.inf)


def _with_places(scene: Scene, places: Places) -> Scene:
    return Scene(frame=scene.frame, walls=scene.walls, map=scene.map, destinations=places)
