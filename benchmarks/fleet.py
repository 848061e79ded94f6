"""Measures what merging and `learn` are worth, and the node's own score, for docs/fleet.md."""

import dataclasses
import functools
import math
import time
from pathlib import Path

import numpy as np

from benchmarks import pages
from benchmarks.held_out import fitted_without, train_missing
from benchmarks.public_data import TRACKED, data_folder, load
from benchmarks.speed.crowds import Streams
from sfm_predictor import Config, Scene
from sfm_predictor.evaluation.scorecard import Scorecard
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.fitting.gain import split_time
from sfm_predictor.fitting.site import (
    CALIBRATION,
    DESTINATIONS,
    MEMORY,
    after,
    learn_site,
    mean_error,
    memory_of,
    trial_of,
)
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene.building import Building
from sfm_predictor.scene.merging import merged
from sfm_predictor.tracking.observation import Observation

SITES = ("thor1", "magni_a", "atc_10h")
# How the second robot differs: in metres of localisation, seconds of clock, and metres of noise.
OFFSET, LAG, NOISE = 0.15, 0.1, 0.03


def learning(recorded: Recorded, config: Config) -> list[float]:
    lessons = learn_site([recorded], config)
    parts = (MEMORY,), (DESTINATIONS,), (CALIBRATION,), lessons.best
    return [lessons.errors[one][0] / lessons.errors[()][0] for one in parts]


def merging(recorded: Recorded, config: Config) -> list[float]:
    split = split_time(recorded)
    earlier, later = recorded.before(split), after(recorded, split)
    half, learn = split_time(earlier, 0.5), functools.partial(memory_of, config=config)

    def error(memory: Building) -> float:
        return mean_error(trial_of([later], config, memory))

    def records(memory: Building) -> int:
        return len(memory.site.records.in_use())

    halves = earlier.before(half), earlier.between(half, math.inf)
    whole, twice = learn(earlier), merged([learn(earlier), learn(_by_another_robot(earlier))])
    errors = error(learn(halves[1])), error(merged(map(learn, halves))), error(twice)
    return [*(np.array(errors) / error(whole)).tolist(), records(twice) / records(merged([whole]))]


def _by_another_robot(recorded: Recorded) -> Recorded:
    moved = [
        dataclasses.replace(one, stamp=one.stamp + LAG, positions=one.positions + OFFSET / 2**0.5)
        for one in recorded.with_noise(NOISE).observations
    ]
    return recorded._replace(observations=moved)


def ever_warns(recorded: Recorded, config: Config) -> bool:
    pipeline, card, warned = Pipeline(config, recorded.scene), Scorecard(), False
    for frame in recorded.observations:
        pipeline.observe(frame)
        card.note(pipeline.predict(), pipeline.tracker)
        warned |= bool((score := card.score()) and score.worse_for_long)
    return warned


def share_of_scoring(people: int) -> float:
    streams, pipeline, card = Streams(people), Pipeline(Config(), Scene()), Scorecard()
    spent = []
    for tick in range(1, 900):
        frame, began = Observation.of(tick / 10, *streams.at(tick / 10)), time.perf_counter()
        pipeline.observe(frame)
        forecast, made = pipeline.predict(), time.perf_counter()
        card.note(forecast, pipeline.tracker)
        if tick % 10 == 0:
            card.score()
        spent.append([time.perf_counter() - made, made - began])
    scoring, forecasting = np.sum(spent[100:], axis=0)
    return float(scoring / forecasting)


def publish(data: Path) -> None:
    sites = {name: (load(data, name, with_scene=False), fitted_without(name)) for name in SITES}
    for block, measure, header in (
        (
            "learning",
            learning,
            ["Site memory", "Destinations", "Calibration", "What `learn` keeps"],
        ),
        (
            "merging",
            merging,
            [
                "The later half alone",
                "Two halves, merged",
                "All of it twice, merged",
                "Records in that merge",
            ],
        ),
    ):
        rows = [[name, *measure(*site)] for name, site in sites.items()]
        pages.publish("fleet.md", block, pages.table(["", *header], rows))
    names = (*SITES, *TRACKED)
    warned = [name for name in names if ever_warns(load(data, name), fitted_without(name))]
    pages.publish(
        "fleet.md",
        "scoring",
        f"Scoring adds {share_of_scoring(20):.1%} to a forecast of 20 people at 10 Hz, and "
        f"{share_of_scoring(100):.1%} to one of 100. Of {len(names)} public recordings, each left "
        f"out of training, the warning comes on {', '.join(warned) or 'none'}.",
    )


if __name__ == "__main__":
    train_missing(folder := data_folder(__doc__))
    publish(folder)
