"""Several models and their rivals, judged on the same people at the same moments."""

import functools
import operator
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats
from sfm_predictor.base.vectors import as_vectors
from sfm_predictor.evaluation import near_future
from sfm_predictor.evaluation.metrics import Scores
from sfm_predictor.evaluation.moments import Protocol, moments_of
from sfm_predictor.evaluation.near_future import Samples, Times
from sfm_predictor.evaluation.rivals import straight_lines, tuned_filter
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.evaluation.walking import is_walking
from sfm_predictor.forecast import Forecast
from sfm_predictor.settings.config import Config

FILTER, LINE = "tuned Kalman filter", "constant velocity"
WORST = 4


class Miss(NamedTuple):
    error: float
    recorded: Recorded
    stamp: float
    person: int
    forecast: Forecast
    row: int  # in the forecast, which may know them by another tracker's id


class Comparison(NamedTuple):
    times: Times
    past: float
    samples: dict[str, Samples]  # the models', and then the rivals'
    scores: dict[str, Scores]  # the models', of whole paths
    worst: list[Miss]  # the first model's, at the last of the near times; each of another person
    walking: Bools  # for each row of the samples

    def figures(self) -> dict[str, dict[str, float]]:
        wholes = {name: one.summary() for name, one in self.scores.items() if one.samples}
        first = next(iter(wholes.values()), {})
        wholes[LINE] = {key[3:]: value for key, value in first.items() if key.startswith("cv_")}
        return {
            name: wholes.get(name, {}) | samples.figures(self.times, self.past)
            for name, samples in self.samples.items()
        }


def compare(
    recorded: Recorded, configs: Mapping[str, Config], protocol: Protocol
) -> Comparison | None:
    """The configs have one horizon and step. None if nobody stays for long enough."""
    times, seen = Times.of(next(iter(configs.values())).times), recorded.as_seen()
    runs = {name: _Run(recorded, seen, times, one, protocol) for name, one in configs.items()}
    first = next(iter(runs.values()))
    if not first.rows:
        return None
    people, stamps, truth, *_ = first.columns()
    ages = stamps - recorded.beginnings(people)
    judged = {name: run.columns()[3:] for name, run in runs.items()}
    tuned_at = times.near[np.isfinite(truth[:, times.near, 0]).any(axis=0)]
    rivals = {
        FILTER: tuned_filter(seen, people, stamps, times.ahead, truth, tuned_at),
        LINE: straight_lines(seen, people, stamps, times.ahead, protocol.stride),
    }
    judged |= {
        name: [*near_future.judge_guesses(one, truth, times)] for name, one in rivals.items()
    }
    soon = slice(times.near[-1] + 1)
    apart = as_vectors(truth[:, soon]) - recorded.robot.at(stamps[:, None] + times.ahead[soon])
    near = (np.abs(apart) < near_future.NEAR_ROBOT).any(axis=1)
    samples = {
        name: Samples(people, ages, errors, ranks, near) for name, (errors, ranks) in judged.items()
    }
    scores = {name: run.scores for name, run in runs.items()}
    walking = is_walking(recorded, people, stamps)
    return Comparison(times, protocol.past, samples, scores, first.worst, walking)


def overall(parts: Sequence[Comparison]) -> Comparison:
    first = parts[0]
    return first._replace(
        samples={
            name: near_future.pooled([one.samples[name] for one in parts]) for name in first.samples
        },
        scores={
            name: functools.reduce(operator.add, (one.scores[name] for one in parts))
            for name in first.scores
        },
        worst=_worst_of([miss for one in parts for miss in one.worst]),
        walking=np.concatenate([one.walking for one in parts]),
    )


class _Run:
    """One model on one recording."""

    def __init__(
        self, recorded: Recorded, seen: Recorded, times: Times, config: Config, protocol: Protocol
    ) -> None:
        self.scores, self.worst = Scores(config.times), list[Miss]()
        self.rows: list[tuple[Floats, ...]] = []
        for moment in moments_of(recorded, config, protocol):
            self.scores.add(moment, recorded, seen, protocol)
            people, stamp = moment.people, moment.stamp
            truth = recorded.positions(people, np.tile(stamp + times.ahead, (len(people), 1)))
            judged = (recorded.beginnings(people) < stamp) & np.isfinite(truth[:, times.near[0], 0])
            if not judged.any():
                continue
            (forecast, rows), people, truth = moment.answer, people[judged], truth[judged]
            errors, ranks = near_future.judge_forecast(forecast, rows[judged], truth, times)
            self.rows.append((people, np.full(len(people), stamp), truth, errors, ranks))
            each = zip(
                errors[:, times.near[-1]].tolist(), people.tolist(), rows[judged], strict=True
            )
            misses = [Miss(error, recorded, stamp, one, forecast, row) for error, one, row in each]
            self.worst = _worst_of(self.worst + [one for one in misses if one.error >= 0])

    def columns(self) -> list[Floats]:
        """People, stamps, truth, errors and ranks."""
        return [*map(np.concatenate, zip(*self.rows, strict=True))]


def _worst_of(misses: list[Miss]) -> list[Miss]:
    each = {
        (id(one.recorded), one.person): one for one in sorted(misses, key=lambda one: one.error)
    }
    return sorted(each.values(), key=lambda one: -one.error)[:WORST]
