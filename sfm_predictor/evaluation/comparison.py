"""Several models and their rivals, judged on the same people at the same moments."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.vectors import as_vectors
from sfm_predictor.evaluation.metrics import Scores
from sfm_predictor.evaluation.moments import Protocol, moments_of
from sfm_predictor.evaluation.near_future import NEAR_ROBOT, Samples, Times, judge_forecast, pooled
from sfm_predictor.evaluation.rivals import continued, tuned_filter
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.forecast import Forecast
from sfm_predictor.settings.config import Config

FILTER, LINE, UNMOVED = "tuned Kalman filter", "constant velocity", "standing still"
WORST = 4


class Miss(NamedTuple):
    """A forecast that was far off for one person."""

    error: float
    recorded: Recorded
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
    """The configs share a horizon and step. The result is None if nobody stays for long enough."""
    times, seen = Times.of(next(iter(configs.values())).times), recorded.as_seen()
    scores, judged, worst = {}, {}, {}
    for name, config in configs.items():
        scores[name], worst[name], columns = _judge(recorded, seen, config, protocol)
        if not columns:
            return None
        people, stamps, truth, *judged[name] = columns  # the first three are alike for all models

    def of_filter(rows: Bools | slice) -> list[Floats]:
        true, ahead = truth[rows], times.ahead
        tuned_at = times.near[np.isfinite(true[:, times.near, 0]).any(axis=0)]
        paths, variances = tuned_filter(seen, people[rows], stamps[rows], ahead, true, tuned_at)
        errors = norm(paths - true)
        return [errors, -np.expm1(-(errors**2) / (2 * variances))[:, times.reported]]

    judged[FILTER] = of_filter(slice(None))
    for name, ahead in ((LINE, times.ahead), (UNMOVED, 0 * times.ahead)):
        errors = norm(continued(seen, people, stamps, ahead, protocol.stride) - truth)
        judged[name] = [errors, np.nan * errors[:, times.reported]]
    soon, ages = slice(times.near[-1] + 1), stamps - recorded.beginnings(people)
    apart = as_vectors(truth[:, soon]) - recorded.robot.at(stamps[:, None] + times.ahead[soon])
    near, walking = (np.abs(apart) < NEAR_ROBOT).any(axis=1), recorded.are_walking(people, stamps)
    samples = {
        name: Samples(people, ages, errors, ranks, near) for name, (errors, ranks) in judged.items()
    }
    walkers = {name: one.rows(walking) for name, one in samples.items()}
    if walking.any():  # a filter that is tuned to furniture would be easy to beat
        errors, ranks = of_filter(walking)
        walkers[FILTER] = walkers[FILTER]._replace(errors=errors, ranks=ranks)
    first = next(iter(worst.values()))
    return Comparison(times, protocol.past, samples, scores, first, walking, walkers)


def overall(parts: Sequence[Comparison]) -> Comparison:
    first, nothing = parts[0], Scores(parts[0].times.ahead[parts[0].times.steps])
    return first._replace(
        samples={name: pooled([one.samples[name] for one in parts]) for name in first.samples},
        walkers={name: pooled([one.walkers[name] for one in parts]) for name in first.samples},
        scores={name: sum((one.scores[name] for one in parts), nothing) for name in first.scores},
        worst=_worst_of([miss for one in parts for miss in one.worst]),
        walking=np.concatenate([one.walking for one in parts]),
    )


def _judge(
    recorded: Recorded, seen: Recorded, config: Config, protocol: Protocol
) -> tuple[Scores, list[Miss], list[Floats]]:
    """One model's scores, its worst misses, and its people, stamps, truth, errors and ranks."""
    times, scores, worst, parts = Times.of(config.times), Scores(config.times), list[Miss](), []
    for moment in moments_of(recorded, config, protocol):
        scores.add(moment, recorded, seen, protocol)
        people, stamp = moment.people, moment.stamp
        truth = recorded.positions(people, stamp + times.ahead)
        judged = (recorded.beginnings(people) < stamp) & np.isfinite(truth[:, times.near[0], 0])
        if judged.any():
            (forecast, rows), people, truth = moment.answer, people[judged], truth[judged]
            errors, ranks = judge_forecast(forecast, rows[judged], truth, times)
            parts.append((people, np.full(len(people), stamp), truth, errors, ranks))
            each = zip(errors[:, times.near[-1]], people.tolist(), rows[judged], strict=True)
            misses = [Miss(error, recorded, one, forecast, row) for error, one, row in each]
            worst = _worst_of(worst + [one for one in misses if one.error >= 0])
    return scores, worst, [*map(np.concatenate, zip(*parts, strict=True))]


def _worst_of(misses: list[Miss]) -> list[Miss]:
    rising = sorted(misses, key=lambda one: one.error)
    each = {(id(one.recorded), one.person): one for one in rising}
    return sorted(each.values(), key=lambda one: -one.error)[:WORST]
