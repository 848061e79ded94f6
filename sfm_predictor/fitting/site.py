"""What the earlier part of a site's recordings teaches, and what that is worth in the later."""

import dataclasses
import functools
import math
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.progress import progress
from sfm_predictor.evaluation.comparison import Comparison, compare, overall
from sfm_predictor.evaluation.moments import Protocol
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.fitting.calibration import calibrate
from sfm_predictor.fitting.examples import collect
from sfm_predictor.fitting.gain import Gain, split_time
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
# A site memory is not used if it raises the error by more than this share.
TOLERATED_LOSS = 0.01
Parts = tuple[str, ...]
Places = dict[str, list[float]]


class Lessons(NamedTuple):
    """What was learned, and which parts of it are worth using."""

    building: Building
    places: Places
    fitted: Fitted | None  # calibrated, if that is among the best
    errors: dict[Parts, tuple[float, float]]  # in the first minutes, and throughout
    best: Parts
    gains: dict[str, Gain]  # of each part alone


def learn_site(recordings: Sequence[Recorded], config: Config, find_places: bool = True) -> Lessons:
    """Learn from each recording's earlier part, and choose by a node that starts on the later."""
    config = dataclasses.replace(config, site_memory="")
    errors: dict[Parts, tuple[float, float]] = {}
    later = [after(one, split_time(one)) for one in recordings]

    @functools.cache
    def trial(*parts: str) -> Comparison:
        shown = [_with_places(one, places) for one in later] if DESTINATIONS in parts else later
        values = fitted.parameters() if CALIBRATION in parts and fitted else config.fitted
        model = dataclasses.replace(config, fitted=values), building if MEMORY in parts else None
        whole = trial_of(shown, *model)
        if not whole or not whole.walking.any() or not whole.scores[""].wholes:
            raise InputError(
                f"nobody is seen to walk for {Protocol().past + config.times[-1]:g} s in the later "
                "part, which is to show the gain: record more, or shorten horizon"
            )
        errors[parts] = mean_error(trial_of(shown, *model, FIRST)), mean_error(whole)
        return whole

    def gain_of(part: str, *beside: str) -> Gain:
        samples = {"before": trial(*beside).samples[""], "after": trial(*beside, part).samples[""]}
        return Gain.of(trial()._replace(samples=samples), *samples)

    trial()  # a recording that can show no gain is refused before the slow work
    building = merged(memory_of(one.before(split_time(one)), config) for one in recordings)
    # Odometry starts elsewhere at each boot, so no place in it is of use to a later run.
    lasting = not any(one.in_odometry for one in recordings)
    places: Places = {}
    if lasting and len(building.sites) == 1 and find_places:
        positions, names, _ = building.site.destinations()
        places = dict(zip(names, positions.round(2).tolist(), strict=True))
    try:
        fitted: Fitted | None = calibrated(recordings, config)
    except InputError as error:
        fitted = None
        log.warning(f"no calibration: {error}")

    found = {MEMORY: lasting, CALIBRATION: fitted, DESTINATIONS: places}
    gains, best = {part: gain_of(part) for part in found if found[part]}, list[str]()
    # The node keeps a memory in any case. The others have to be sure alone, and to add to it.
    for part, gain in gains.items():
        if part == MEMORY:
            best += [part] * (gain.after <= (1 + TOLERATED_LOSS) * gain.before)
        elif not gain.doubt and (added := gain_of(part, *best)).after < added.before:
            best.append(part)
        elif not gain.doubt:
            gains[part] = gain._replace(doubt=f"no gain beside the {' and '.join(best)}")
    kept = fitted if CALIBRATION in best else None
    return Lessons(building, places, kept, errors, tuple(best), gains)


def calibrated(recordings: Sequence[Recorded], config: Config) -> Fitted:
    """The config's fitted values, adjusted to the earlier part of each recording."""
    sets = [collect(one.without_fixed_things(), until=split_time(one)) for one in recordings]
    return calibrate(sets, shipped().updated(config.fitted))


def after(recorded: Recorded, start: float) -> Recorded:
    """The recording for a node that starts then, to which every track is new."""
    tracks = {n: one[one[:, 0] >= min(start, one[-1, 0])] for n, one in recorded.tracks.items()}
    return recorded.between(start, math.inf)._replace(tracks=tracks)


def memory_of(recorded: Recorded, config: Config) -> Building:
    """The site memory that the node would have, had it been there."""
    scene = recorded.scene
    building = Building([Site(scene.frame, config.floor)])
    building.go_to(scene.frame, config.floor, scene.map)
    pipeline = Pipeline(config, scene, building.site)
    pipeline.robot_track = recorded.robot
    for frame in progress(recorded.observations, f"watching {recorded.name}", "frames"):
        pipeline.observe(frame)
    return building


def trial_of(
    recordings: Sequence[Recorded], config: Config, memory: Building | None, span: float = math.inf
) -> Comparison | None:
    """The scores in the first `span` seconds of each recording, if anyone can be judged."""
    ends = [(one, one.observations[0].stamp + span) for one in recordings if one.observations]
    with tempfile.TemporaryDirectory() as folder:
        if memory is not None:  # through a file, as a robot would have it
            site_format.write(file := Path(folder, "memory.npz"), memory)
            config = dataclasses.replace(config, site_memory=str(file))
        each = [compare(one, {"": config}, Protocol(end=end)) for one, end in ends]
    return overall([*filter(None, each)]) if any(each) else None


def mean_error(trial: Comparison | None) -> float:
    """The mean error of whole paths, which is never quite zero. It is NaN if there are none."""
    return max(trial.figures()[""].get("ade", math.nan), 1e-6) if trial else math.nan


def _with_places(recorded: Recorded, places: Places) -> Recorded:
    old = recorded.scene
    scene = Scene(frame=old.frame, walls=old.walls, map=old.map, destinations=places)
    return recorded._replace(scene=scene)
