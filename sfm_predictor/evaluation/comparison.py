"""Several models and their rivals, judged on the same people at the same moments."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools
from sfm_predictor.base.geometry import norm
from sfm_predictor.evaluation.metrics import Scores, evaluate
from sfm_predictor.evaluation.moments import Protocol
from sfm_predictor.evaluation.near_future import Samples, Times, pooled
from sfm_predictor.evaluation.rivals import continued, tuned_filter
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.settings.config import Config

FILTER, LINE, UNMOVED = "tuned Kalman filter", "constant velocity", "standing still"


class Comparison(NamedTuple):
    times: Times
    samples: dict[str, Samples]  # the models', and then the rivals'
    scores: dict[str, Scores]  # the models'
    walking: Bools  # for each row of the samples
    walkers: dict[str, Samples]  # those rows, with a filter that is tuned to them alone

    def standing(self) -> dict[str, Samples]:
        return {name: one.rows(~self.walking) for name, one in self.samples.items()}

    def figures(self) -> dict[str, dict[str, float]]:
        wholes = {name: one.summary() for name, one in self.scores.items() if one.wholes}
        first = next(iter(wholes.values()), {})
        wholes[LINE] = {key[3:]: value for key, value in first.items() if key.startswith("cv_")}
        kinds = {"": self.samples, "walking_": self.walkers, "standing_": self.standing()}
        for prefix, kind in kinds.items():
            for name, samples in kind.items():
                figures = samples.figures(self.times).items()
                wholes.setdefault(name, {}).update({prefix + key: one for key, one in figures})
        return {name: wholes[name] for name in self.samples}


def compare(
    recorded: Recorded, configs: Mapping[str, Config], protocol: Protocol
) -> Comparison | None:
    """The configs share a horizon and step. The result is None if nobody stays for long enough."""
    scores = {name: one for name in configs if (one := evaluate(recorded, configs[name], protocol))}
    if not scores:
        return None
    (times, ours, *_), seen = next(iter(scores.values())), recorded.as_seen()
    people, stamps, ahead = ours.tracks, ours.stamps, times.ahead  # which are alike for all models
    truth = recorded.positions(people, stamps[:, None] + ahead)

    def of_filter(rows: Bools | slice) -> Samples:
        tuned_at = times.near[np.isfinite(truth[rows][:, times.near, 0]).any(axis=0)]
        paths, spread = tuned_filter(seen, people[rows], stamps[rows], ahead, truth[rows], tuned_at)
        errors = norm(paths - truth[rows])
        ranks = -np.expm1(-(errors**2) / (2 * spread))[:, times.reported]
        return ours.rows(rows)._replace(errors=errors, ranks=ranks)

    samples = {name: one.samples for name, one in scores.items()} | {FILTER: of_filter(slice(None))}
    for name, going_on in ((LINE, ahead), (UNMOVED, 0 * ahead)):
        errors = norm(continued(seen, people, stamps, going_on, protocol.stride) - truth)
        samples[name] = ours._replace(errors=errors, ranks=np.nan * ours.ranks)
    walking = recorded.are_walking(people, stamps)
    walkers = {name: one.rows(walking) for name, one in samples.items()}
    if walking.any():  # a filter that is tuned to furniture would be easy to beat
        walkers[FILTER] = of_filter(walking)
    return Comparison(times, samples, scores, walking, walkers)


def overall(parts: Sequence[Comparison]) -> Comparison:
    first = parts[0]
    return first._replace(
        samples={name: pooled([one.samples[name] for one in parts]) for name in first.samples},
        walkers={name: pooled([one.walkers[name] for one in parts]) for name in first.samples},
        scores={name: Scores.of_all([one.scores[name] for one in parts]) for name in first.scores},
        walking=np.concatenate([one.walking for one in parts]),
    )
