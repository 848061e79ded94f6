"""Scores one model against what people then did. Whole paths follow the published protocol."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.parallel import joined
from sfm_predictor.base.vectors import as_vectors
from sfm_predictor.evaluation.moments import PAST_STRIDES, Protocol, moments_of
from sfm_predictor.evaluation.near_future import YOUNG, Samples, Times, judge_forecast, pooled
from sfm_predictor.evaluation.truth import UNKNOWN, Recorded, next_arrival
from sfm_predictor.forecast import Forecast
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import PLACE_RADIUS
from sfm_predictor.scene.walls import clearances
from sfm_predictor.settings.config import Config

# Two paths collide if they come within these metres.
CONTACT = 0.2
# Metres from the robot's centre, within the near times. They are judged as far ahead as the young.
NEAR_ROBOT = 1.5
WORST = 4


class Miss(NamedTuple):
    """A forecast that was far off for one person, at the last of the near times."""

    error: float
    recorded: Recorded
    person: int
    forecast: Forecast
    row: int


class Scores(NamedTuple):
    """All that is measured of one model."""

    times: Times
    samples: Samples
    wholes: list[dict[str, Floats]]  # for each moment that has whole paths, their values by name
    worst: list[Miss]  # each of another person

    @classmethod
    def of_all(cls, parts: Sequence["Scores"]) -> "Scores":
        wholes = [values for one in parts for values in one.wholes]
        worst = _worst_of([miss for one in parts for miss in one.worst])
        return cls(parts[0].times, pooled([one.samples for one in parts]), wholes, worst)

    def curves(self) -> dict[str, Floats]:
        """The mean error at each time. `best_cv` looks back as far as suits these data best."""
        ours = self.samples.errors[self.samples.whole][:, self.times.steps].mean(axis=0)
        lines = np.concatenate([one["lines"] for one in self.wholes]).mean(axis=0)
        return {"ours": ours, "cv": lines[0], "best_cv": lines[lines.mean(axis=1).argmin()]}

    def summary(self) -> dict[str, float]:
        """The figures of whole paths."""
        figures: dict[str, float] = {"samples": int(self.samples.whole.sum())}
        for name, curve in self.curves().items() if self.wholes else ():
            prefix = "" if name == "ours" else f"{name}_"
            figures |= {f"{prefix}ade": float(curve.mean()), f"{prefix}fde": float(curve[-1])}
        for name in dict.fromkeys(name for one in self.wholes for name in one if name != "lines"):
            if len(values := np.concatenate([one.get(name, ()) for one in self.wholes])):
                figures[name] = float(values.mean())
        return figures


def evaluate(recorded: Recorded, config: Config, protocol: Protocol) -> Scores | None:
    """The result is None if nobody stays for long enough."""
    times, seen, parts, wholes = Times.of(config.times), recorded.as_seen(), [], []
    past, worst = protocol.stride * np.arange(PAST_STRIDES + 1), list[Miss]()
    for stamp, people, forecast, rows, _ in moments_of(recorded, config, protocol):
        ages = stamp - recorded.beginnings(people)
        truth = recorded.positions(people, stamp + times.ahead)
        if not (judged := (ages > 0) & np.isfinite(truth[:, times.near[0], 0])).any():
            continue
        people, rows, ages, truth = (one[judged] for one in (people, rows, ages, truth))
        errors, ranks = judge_forecast(forecast, rows, truth, times)
        before, soon = seen.positions(people, stamp - past), slice(times.near[-1] + 1)
        young, whole = ages < YOUNG - 1e-3, np.isfinite(before[:, -1, 0] + errors[:, -1])
        apart = as_vectors(truth[:, soon]) - recorded.robot.at(stamp + times.ahead[soon])
        near, stamps = (np.abs(apart) < NEAR_ROBOT).any(axis=1), np.full(len(people), stamp)
        parts.append(Samples(people, stamps, young, whole, near, errors, ranks))
        each = zip(errors[:, times.near[-1]], people.tolist(), rows, strict=True)
        worst = _worst_of(worst + [Miss(far, recorded, one, forecast, n) for far, one, n in each])
        if whole.any():
            people, rows, before, truth = (one[whole] for one in (people, rows, before, truth))
            velocities = (before[:, :1] - before[:, 1:]) / past[1:, None]
            lines = before[:, :1, None] + velocities[:, :, None] * config.times[:, None]
            values = _of_paths(forecast, rows, lines, truth[:, times.steps], recorded.scene)
            values |= {"inside_50": ranks[whole, -1] < 0.5, "inside_90": ranks[whole, -1] < 0.9}
            values["destination"] = _destinations_named(forecast, rows, people, recorded)
            wholes.append(values)
    return Scores(times, joined(parts), wholes, worst) if parts else None


def _worst_of(misses: list[Miss]) -> list[Miss]:
    rising = sorted((one for one in misses if one.error >= 0), key=lambda one: one.error)
    each = {(id(one.recorded), one.person): one for one in rising}
    return sorted(each.values(), key=lambda one: -one.error)[:WORST]


def _of_paths(
    forecast: Forecast, rows: Ints, lines: Floats, truth: Floats, scene: Scene
) -> dict[str, Floats]:
    """The values of whole paths. `lines` are straight ones, from each number of past strides."""
    by_mode, values = norm(forecast.modes[rows] - truth[:, None]), {}
    values["min_ade"], values["min_fde"] = by_mode.mean(axis=2).min(1), by_mode[..., -1].min(1)
    values["lines"] = norm(lines - truth[:, None])
    values["side"], values["cv_side"] = _sides_taken(forecast, rows, lines[:, 0], truth)
    for prefix, paths in (("", forecast.path[rows]), ("cv_", lines[:, 0])):
        values[f"{prefix}collisions"] = _collide(paths)
        if scene.map is not None:
            walked = np.concatenate([forecast.positions[rows, None], truth], axis=1)
            values[f"{prefix}in_wall"] = _in_wall(scene, paths)[~_in_wall(scene, walked)]
    return values


def _sides_taken(forecast: Forecast, rows: Ints, lines: Floats, truth: Floats) -> Bools:
    """Whether people pass each other on the forecast's side, and on the straight lines' side."""
    judged, right = {row: n for n, row in enumerate(rows.tolist())}, []
    for row, other in forecast.attending_rows().tolist():
        if (side := forecast.sides[row]) and row in judged and other in judged:
            start = forecast.positions[other] - forecast.positions[row]
            taken, of_lines = (
                _side_of(np.vstack([start, paths[judged[other]] - paths[judged[row]]]))
                for paths in (truth, lines)
            )
            right += [(taken == side, taken == (of_lines or side))] if taken else []
    return np.reshape(right, (-1, 2)).T


def _side_of(offsets: Floats) -> str:
    """The side, given the offsets to the other over time. It is empty if they never draw level."""
    closest = int(norm(offsets).argmin())
    if not 0 < closest < len(offsets) - 1:
        return ""
    (x, y), (dx, dy) = offsets[closest], offsets[closest - 1] - offsets[closest + 1]
    return "left" if x * dy > y * dx else "right"


def _destinations_named(forecast: Forecast, rows: Ints, people: Ints, recorded: Recorded) -> Bools:
    """Whether the likeliest destination is the next one reached, for those who reach any."""
    places, hits = recorded.scene.destinations, []
    for row, person in zip(rows, people, strict=True) if len(places) else ():
        track, chances = recorded.tracks[person], forecast.destination_probabilities[row]
        arrival = next_arrival(track[track[:, 0] >= forecast.stamp, 1:], places)
        if UNKNOWN < arrival < len(places):
            chosen = forecast.destinations[chances.argmax()] if chances.size else np.inf
            hits.append(norm(chosen - places[arrival]) < PLACE_RADIUS)
    return np.array(hits)


def _in_wall(scene: Scene, paths: Floats) -> Bools:
    room = clearances(scene.wall_grid, paths.reshape(-1, 2))
    return np.asarray((room.reshape(len(paths), -1) == 0).any(axis=1))


def _collide(paths: Floats) -> Bools:
    fine = np.concatenate([paths, (paths[:, 1:] + paths[:, :-1]) / 2], axis=1)
    # The third coordinate is the number of the time, so places at other times are never near.
    places = np.c_[fine.reshape(-1, 2), np.tile(np.arange(fine.shape[1]), len(fine))]
    nearest = cKDTree(places).query(places, [2], distance_upper_bound=CONTACT)[0]
    return np.asarray((nearest.reshape(len(paths), -1) < CONTACT).any(axis=1))
