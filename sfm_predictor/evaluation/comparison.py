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
from sfm_predictor.evaluation.rivals import Guesses, straight_lines, tuned_filter
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.evaluation.walking import is_walking
from sfm_predictor.forecast import Forecast
from sfm_predictor.settings.config import Config

FILTER, LINE, STILL = "tuned Kalman filter", "constant velocity", "standing still"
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
    walkers: dict[str, Samples]  # those rows, with a filter that is tuned to them alone

    def standing(self) -> dict[str, Samples]:
        return {name: one.rows(~self.walking) for name, one in self.samples.items()}

    def figures(self) -> dict[str, dict[str, float]]:
        wholes = {name: one.summary() for name, one in self.scores.items() if one.samples}
        first = next(iter(wholes.values()), {})
        wholes[LINE] = {key[3:]: value for key, value in first.items() if key.startswith("cv_")}
        kinds = {"": self.samples, "walking_": self.walkers, "standing_": self.standing()}
        for prefix, kind in kinds.items():
            for name, samples in kind.items():
                figures = samples.figures(self.times, self.past).items()
                wholes.setdefault(name, {}).update({prefix + key: one for key, one in figures})
        return {name: wholes[name] for name in self.samples}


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
    walking = is_walking(recorded, people, stamps)

    def filtered(rows: Bools | slice) -> Guesses:
        tuned_at = times.near[np.isfinite(truth[rows][:, times.near, 0]).any(axis=0)]
        return tuned_filter(seen, people[rows], stamps[rows], times.ahead, truth[rows], tuned_at)

    rivals = {
        FILTER: filtered(slice(None)),
        LINE: straight_lines(seen, people, stamps, times.ahead, protocol.stride),
        STILL: straight_lines(seen, people, stamps, 0 * times.ahead, protocol.stride),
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
    walkers = {name: one.rows(walking) for name, one in samples.items()}
    if walking.any():  # a filter that is tuned to furniture would be easy to beat
        errors, ranks = near_future.judge_guesses(filtered(walking), truth[walking], times)
        walkers[FILTER] = walkers[FILTER]._replace(errors=errors, ranks=ranks)
    return Comparison(times, protocol.past, samples, scores, first.worst, walking, walkers)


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
        walkers={
            name: near_future.pooled([one.walkers[name] for one in parts]) for name in first.samples
        },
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
