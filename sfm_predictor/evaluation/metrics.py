"""Whole paths against what people then did, by the published protocol."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import cKDTree

from sfm_predictor.base.arrays import Bools, Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.mixtures import rank_in_mixture
from sfm_predictor.evaluation.moments import PAST_STRIDES, Moment, Protocol, moments_of
from sfm_predictor.evaluation.truth import UNKNOWN, Recorded, next_arrival
from sfm_predictor.forecast import Forecast
from sfm_predictor.scene.site import PLACE_RADIUS
from sfm_predictor.scene.walls import clearances
from sfm_predictor.settings.config import Config

CONTACT = 0.2


@dataclass
class Scores:
    """A value, or a row of values over time, for each person at each moment judged."""

    times: Floats
    samples: dict[str, list[Floats]] = field(default_factory=lambda: defaultdict(list))

    def __add__(self, other: "Scores") -> "Scores":
        names = self.samples.keys() | other.samples.keys()
        both = {name: self.samples.get(name, []) + other.samples.get(name, []) for name in names}
        return Scores(self.times, both)

    def add(self, moment: Moment, recorded: Recorded, seen: Recorded, protocol: Protocol) -> None:
        """`seen` has the tracks as the predictor saw them."""
        people, past = moment.people, -protocol.stride * np.arange(PAST_STRIDES + 1)
        before = seen.positions(people, np.tile(moment.stamp + past, (len(people), 1)))
        after = recorded.positions(people, np.tile(moment.stamp + self.times, (len(people), 1)))
        judged = np.isfinite(before[:, -1, 0] + after[:, -1, 0])
        if not judged.any():
            return
        forecast, rows = moment.answer
        people, rows, before, after = (one[judged] for one in (people, rows, before, after))
        velocities = (before[:, :1] - before[:, 1:]) / -past[1:, None]
        lines = before[:, :1, None] + velocities[:, :, None] * self.times[:, None]
        figures = _errors(forecast, rows, lines, after)
        figures |= _in_the_scene(forecast, rows, lines[:, 0], after, people, recorded)
        figures |= _sides(forecast, rows, lines[:, 0], after)
        for name, values in figures.items():
            self.samples[name].append(values)

    def of(self, name: str) -> Floats:
        return np.concatenate(self.samples.get(name) or [np.zeros(0)])

    def curves(self) -> dict[str, Floats]:
        """Mean error at each time. `best_cv` averages over the span that suits these data best."""
        lines = self.of("lines").mean(axis=0)
        return {
            "ours": self.of("errors").mean(axis=0),
            "cv": lines[0],
            "best_cv": lines[lines.mean(axis=1).argmin()],
        }

    def summary(self) -> dict[str, float]:
        ranks = self.of("ranks")
        figures: dict[str, float] = {"samples": len(ranks)}
        for name, curve in self.curves().items():
            prefix = "" if name == "ours" else f"{name}_"
            figures |= {f"{prefix}ade": float(curve.mean()), f"{prefix}fde": float(curve[-1])}
        figures |= {
            "inside_50": float(np.mean(ranks < 0.5)),
            "inside_90": float(np.mean(ranks < 0.9)),
        }
        for name in (
            "min_ade",
            "min_fde",
            "collisions",
            "cv_collisions",
            "in_wall",
            "cv_in_wall",
            "destination",
            "side",
            "cv_side",
        ):
            if len(values := self.of(name)):
                figures[name] = float(values.mean())
        return figures


def evaluate(recorded: Recorded, config: Config, protocol: Protocol) -> Scores:
    scores, seen = Scores(config.times), recorded.as_seen()
    for moment in moments_of(recorded, config, protocol):
        scores.add(moment, recorded, seen, protocol)
    return scores


def _errors(forecast: Forecast, rows: Floats, lines: Floats, truth: Floats) -> dict[str, Floats]:
    by_mode = norm(forecast.modes[rows] - truth[:, None])
    spread = forecast.covariances[rows, :, -1].reshape(len(rows), -1, 4)[..., [0, 1, 3]].copy()
    mixtures = zip(
        truth[:, -1], forecast.modes[rows, :, -1], forecast.weights[rows], spread, strict=True
    )
    return {
        "errors": norm(forecast.path[rows] - truth),
        "lines": norm(lines - truth[:, None]),
        "min_ade": by_mode.mean(axis=2).min(axis=1),
        "min_fde": by_mode[:, :, -1].min(axis=1),
        "ranks": np.array(
            [rank_in_mixture(x, y, means, weights, one) for (x, y), means, weights, one in mixtures]
        ),
        "collisions": _collide(forecast.path[rows]),
        "cv_collisions": _collide(lines[:, 0]),
    }


def _sides(forecast: Forecast, rows: Floats, lines: Floats, truth: Floats) -> dict[str, Floats]:
    """Whether each side that is forecast is taken, among those who do pass the other."""
    judged = {row: n for n, row in enumerate(rows.tolist())}
    ours, straight = [], []
    for row, other in forecast.attending_rows().tolist():
        if forecast.sides[row] and row in judged and other in judged:
            start = forecast.positions[other] - forecast.positions[row]
            taken, of_lines = (
                _side_of(np.vstack([start, paths[judged[other]] - paths[judged[row]]]))
                for paths in (truth, lines)
            )
            if taken:
                ours.append(taken == forecast.sides[row])
                straight.append(taken == (of_lines or forecast.sides[row]))
    return {"side": np.array(ours), "cv_side": np.array(straight)}


def _side_of(offsets: Floats) -> str:
    """From the offsets to the other over time. Empty if the two never draw level."""
    closest = int(norm(offsets).argmin())
    if not 0 < closest < len(offsets) - 1:
        return ""
    (x, y), (dx, dy) = offsets[closest], offsets[closest - 1] - offsets[closest + 1]
    return "left" if x * dy > y * dx else "right"


def _in_the_scene(
    forecast: Forecast,
    rows: Floats,
    lines: Floats,
    truth: Floats,
    people: Floats,
    recorded: Recorded,
) -> dict[str, Floats]:
    scene = recorded.scene
    figures: dict[str, Floats] = {}

    def in_wall(paths: Floats) -> Bools:
        points = np.ascontiguousarray(paths).reshape(-1, 2)
        return np.asarray(
            (clearances(scene.wall_grid, points).reshape(len(paths), -1) == 0).any(axis=1)
        )

    if scene.map is not None:
        fair = ~in_wall(np.concatenate([forecast.positions[rows, None], truth], axis=1))
        figures |= {
            "in_wall": in_wall(forecast.path[rows])[fair],
            "cv_in_wall": in_wall(lines)[fair],
        }
    hits, claims = [], []
    for row, person in zip(rows, people, strict=True) if len(scene.destinations) else ():
        track = recorded.tracks[person]
        arrival = next_arrival(track[track[:, 0] >= forecast.stamp, 1:], scene.destinations)
        chances = forecast.destination_probabilities[row]
        if arrival > UNKNOWN and forecast.destination_names == scene.destination_names:
            claims += [(chance, goal == arrival) for goal, chance in enumerate(chances.tolist())]
        if UNKNOWN < arrival < len(scene.destinations):
            chosen = forecast.destinations[chances.argmax()] if chances.size else np.inf
            hits.append(norm(chosen - scene.destinations[arrival]) < PLACE_RADIUS)
    return figures | {"destination": np.array(hits), "claims": np.reshape(claims, (-1, 2))}


def _collide(paths: Floats) -> Bools:
    fine = np.concatenate([paths, (paths[:, 1:] + paths[:, :-1]) / 2], axis=1)
    collides = np.zeros(len(paths), bool)
    for places in fine.swapaxes(0, 1):
        collides |= cKDTree(places).query(places, [2])[0][:, 0] < CONTACT
    return collides
