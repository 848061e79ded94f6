"""What the earlier part of a site's recordings teaches, and what that is worth in the later."""

import dataclasses
import logging
import math
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.progress import progress
from sfm_predictor.evaluation.comparison import Comparison, compare, overall
from sfm_predictor.evaluation.moments import Protocol
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.fitting.calibration import calibrate
from sfm_predictor.fitting.examples import collect
from sfm_predictor.fitting.gain import Gain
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
    fitted: Fitted | None  # calibrated, if that is among the best
    errors: dict[Parts, tuple[float, float]]  # in the first minutes, and throughout
    best: Parts
    gains: dict[str, Gain]  # of each part alone


class Trial(NamedTuple):
    """One model, in the first minutes and throughout. None where nobody could be judged."""

    first: Comparison | None
    whole: Comparison | None

    def errors(self) -> tuple[float, float]:
        """The mean error of whole paths. NaN if there are none."""
        first, whole = (one.figures()[""].get("ade", math.nan) if one else math.nan for one in self)
        return max(first, 1e-6), max(whole, 1e-6)

    def gain_over(self, other: "Trial") -> Gain:
        assert self.whole
        assert other.whole
        samples = {"before": other.whole.samples[""], "after": self.whole.samples[""]}
        return Gain.of(self.whole._replace(samples=samples), *samples)


def learn_site(
    recordings: Sequence[Recorded],
    splits: Sequence[float],
    config: Config,
    find_destinations: bool = True,
) -> Lessons:
    pairs, config = (
        [*zip(recordings, splits, strict=True)],
        dataclasses.replace(config, site_memory=""),
    )
    later = [after(one, split) for one, split in pairs]
    # Odometry starts elsewhere at each boot, so no place in it is of use to a later run.
    memory: Parts = () if any(one.in_odometry for one in recordings) else (MEMORY,)
    trials: dict[Parts, Trial] = {(): trial_of(later, config)}
    if not (plain := trials[()].whole) or not plain.walking.any() or not plain.scores[""].samples:
        needed = Protocol().past + config.times[-1]
        raise InputError(
            f"nobody is seen to walk for {needed:g} s in the later part, which is to show the "
            "gain: record more, or shorten horizon"
        )
    building = merged(memory_of(one.before(split), config) for one, split in pairs)
    places: Places = {}
    if memory and len(building.sites) == 1 and find_destinations:
        positions, names, _ = building.site.destinations()
        places = dict(zip(names, positions.round(2).tolist(), strict=True))
    fitted, calibrated = None, config
    try:
        sets = [collect(one.without_fixed_things(), until=split) for one, split in pairs]
        fitted = calibrate(sets, shipped().updated(config.fitted))
        calibrated = dataclasses.replace(config, fitted=fitted.parameters())
    except InputError as error:
        logging.getLogger("sfm_predictor").warning(f"no calibration: {error}")

    extras = [CALIBRATION] * bool(fitted) + [DESTINATIONS] * bool(places)
    choices = [memory, *((one,) for one in extras), *((*memory, one) for one in extras)]
    furnished = [one._replace(scene=_with_places(one.scene, places)) for one in later]
    for parts in filter(None, dict.fromkeys([*choices, (*memory, *extras)])):
        trials[parts] = trial_of(
            furnished if DESTINATIONS in parts else later,
            calibrated if CALIBRATION in parts else config,
            building if MEMORY in parts else None,
        )
    gains = {part: trials[part,].gain_over(trials[()]) for part in (*memory, *extras)}
    # The node keeps a memory in any case. The others have to be sure alone, and to add to it.
    best = memory
    for part in [one for one in extras if not gains[one].doubt]:
        added = trials[(*best, part)].gain_over(trials[best])
        if added.after < added.before:
            best += (part,)
        else:
            gains[part] = gains[part]._replace(doubt=f"no gain beside the {' and '.join(best)}")
    errors = {parts: one.errors() for parts, one in trials.items()}
    return Lessons(building, places, fitted if CALIBRATION in best else None, errors, best, gains)


def after(recorded: Recorded, start: float) -> Recorded:
    """As for a node that starts then, to which every track is new."""
    tracks = {n: one[one[:, 0] >= min(start, one[-1, 0])] for n, one in recorded.tracks.items()}
    return recorded.between(start, math.inf)._replace(tracks=tracks)


def memory_of(recorded: Recorded, config: Config) -> Building:
    """As the node would have it, had it been there."""
    scene = recorded.scene
    building = Building([Site(scene.frame, config.floor)])
    building.go_to(scene.frame, config.floor, scene.map)
    pipeline = Pipeline(config, scene, building.site)
    pipeline.robot_track = recorded.robot
    for frame in progress(recorded.observations, f"watching {recorded.name}", "frames"):
        pipeline.observe(frame)
    return building


def trial_of(
    recordings: Sequence[Recorded], config: Config, memory: Building | None = None
) -> Trial:
    def judged(span: float) -> Comparison | None:
        ends = [(one, one.observations[0].stamp + span) for one in recordings if one.observations]
        each = [compare(one, {"": config}, Protocol(end=end)) for one, end in ends]
        return overall([*filter(None, each)]) if any(each) else None

    with tempfile.TemporaryDirectory() as folder:
        if memory is not None:  # through a file, as a robot would have it
            site_format.write(file := Path(folder, "memory.npz"), site_format.contents_of(memory))
            config = dataclasses.replace(config, site_memory=str(file))
        return Trial(judged(FIRST), judged(math.inf))


def _with_places(scene: Scene, places: Places) -> Scene:
    return Scene(frame=scene.frame, walls=scene.walls, map=scene.map, destinations=places)
