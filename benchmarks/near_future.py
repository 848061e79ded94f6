"""The next three seconds at the tracks' own rate, beside a Kalman filter tuned with hindsight."""

import dataclasses
import functools
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import pages
from benchmarks.held_out import fitted_without
from benchmarks.public_data import (
    CAMPUS,
    CIRCLES,
    CYCLISTS,
    REPEATING,
    SOURCES,
    TRACKED,
    as_tracked,
)
from sfm_predictor import Config, Predictor
from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.evaluation.near_future import AHEAD, Times, judge_forecast
from sfm_predictor.evaluation.rivals import tuned_filter
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.tracking.person import kinds_of

TIMES = Times.of(np.array(AHEAD))
# Seconds between the frames that are scored, and for which a predictor serves repeated walks.
EVERY, FORGETTING, REPLAYED = 0.5, 20.0, 4.0
WALKING = 0.4


def _judged(recorded: Recorded, config: Config, forgetting: float) -> list[Floats]:
    """People, stamps, truth, errors and ranks."""
    frames, rows, known = recorded.observations, [], set[Any]()
    stamps = np.array([frame.stamp for frame in frames])
    predictor, made, due = Predictor(config), stamps[0], stamps[0]
    for index, frame in enumerate(frames):
        first = index
        if frame.stamp > made + forgetting:
            predictor, made = Predictor(config), frame.stamp
            first = int(np.searchsorted(stamps, made - REPLAYED))
        for one in frames[first : index + 1]:
            predictor.observe(
                one.stamp, np.array(one.ids), one.positions, kinds=kinds_of(one.reported)
            )
        people = np.array([person for person in frame.ids or () if person in known])
        known.update(frame.ids or ())
        if frame.stamp < due or not len(people):
            continue
        due, forecast = frame.stamp + EVERY - 1e-3, predictor.predict()
        truth = recorded.positions(people, np.tile(frame.stamp + TIMES.ahead, (len(people), 1)))
        own = np.array([*map(forecast.ids.index, people.tolist())])
        errors, ranks = judge_forecast(forecast, own, truth, TIMES)
        rows.append((people, np.full(len(people), frame.stamp), truth, errors, ranks))
    return [*map(np.concatenate, zip(*rows, strict=True))]


def figures(data: Path, table: str) -> list[float]:
    config = dataclasses.replace(fitted_without(table), horizon=3.0, step=1.0)
    recorded, forgetting = as_tracked(data, table), FORGETTING if table in REPEATING else np.inf
    people, stamps, truth, errors, ranks = _judged(recorded, config, forgetting)
    unsocial = dataclasses.replace(config, constants={"subgoals": 0})
    *_, alone, _ = _judged(recorded, unsocial, forgetting)
    lines, _ = tuned_filter(recorded.as_seen(), people, stamps, TIMES.ahead, truth, TIMES.near)
    means, known = np.nanmean(errors, axis=0), np.isfinite(errors)
    walks = known[:, 1] & (norm(lines[:, 1] - lines[:, 0]) > WALKING)
    return [
        means[1],
        np.mean(means / np.nanmean(norm(lines - truth), axis=0)),
        errors[walks, 1].sum() / alone[walks, 1].sum() if walks.sum() > 50 else np.nan,
        *((ranks < 0.9).sum(axis=0) / known.sum(axis=0))[[0, -1]],
    ]


def publish(data: Path, pool: Any) -> None:
    others = (CYCLISTS, *CAMPUS, *CIRCLES)
    tables = TRACKED + others
    measured = pool.map(functools.partial(figures, data), tables, chunksize=1)
    found = dict(zip(tables, measured, strict=True))
    # Each source counts once, however many recordings it has.
    means = {name: np.nanmean([found[t] for t in own], axis=0) for name, own in SOURCES.items()}
    means["**Mean of the sources**"] = np.mean([*means.values()], axis=0)
    header = [
        *(
            "",
            "Error at 2 s (m)",
            "Error ÷ the filter's",
            "Walkers' error ÷ that with no intentions",
        ),
        *("Inside the 90 % region at 1 s", "At 3 s"),
    ]
    for block, lines in (("near_future", means), ("each_recording", found)):
        rows = [
            [name, *("" if np.isnan(value) else f"{value:.2f}" for value in values)]
            for name, values in lines.items()
        ]
        pages.publish("accuracy.md", block, pages.table(header, rows))
