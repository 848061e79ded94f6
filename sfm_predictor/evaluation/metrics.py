"""Judges whole paths against what people then did, by the published protocol."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import cKDTree

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.geometry import norm
from sfm_predictor.evaluation.moments import PAST_STRIDES, Moment, Protocol, moments_of
from sfm_predictor.evaluation.near_future import ranks_at
from sfm_predictor.evaluation.truth import UNKNOWN, Recorded, next_arrival
from sfm_predictor.forecast import Forecast
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import PLACE_RADIUS
from sfm_predictor.scene.walls import clearances
from sfm_predictor.settings.config import Config

# Two paths collide if they come within these metres.
CONTACT = 0.2


@dataclass
class Scores:
    """A value, or a row of values over time, for each person at each moment judged."""

    times: Floats
    samples: dict[str, list[Floats]] = field(default_factory=lambda: defaultdict(list))

    def __add__(self, other: "Scores") -> "Scores":
        names = self.samples | other.samples
        both = {name: self.samples.get(name, []) + other.samples.get(name, []) for name in names}
        return Scores(self.times, both)

    def add(self, moment: Moment, recorded: Recorded, seen: Recorded, protocol: Protocol) -> None:
        """`seen` has the tracks as the predictor saw them."""
        people, past = moment.people, -protocol.stride * np.arange(PAST_STRIDES + 1)
        before = seen.positions(people, moment.stamp + past)
        truth = recorded.positions(people, moment.stamp + self.times)
        judged = np.isfinite(before[:, -1, 0] + truth[:, -1, 0])
        if not judged.any():
            return
        (forecast, rows), scene = moment.answer, recorded.scene
        people, rows, before, truth = (one[judged] for one in (people, rows, before, truth))
        velocities = (before[:, :1] - before[:, 1:]) / -past[1:, None]
        lines = before[:, :1, None] + velocities[:, :, None] * self.times[:, None]
        by_mode = norm(forecast.modes[rows] - truth[:, None])
        ranks = ranks_at(forecast, rows, self.times[-1:], truth[:, -1:])
        figures = {
            "errors": norm(forecast.path[rows] - truth),
            "lines": norm(lines - truth[:, None]),
            "inside_50": ranks < 0.5,
            "inside_90": ranks < 0.9,
            "min_ade": by_mode.mean(axis=2).min(axis=1),
            "min_fde": by_mode[:, :, -1].min(axis=1),
            "destination": _destinations_named(forecast, rows, people, recorded),
        }
        figures["side"], figures["cv_side"] = _sides_taken(forecast, rows, lines[:, 0], truth)
        for prefix, paths in (("", forecast.path[rows]), ("cv_", lines[:, 0])):
            figures[f"{prefix}collisions"] = _collide(paths)
            if scene.map is not None:
                walked = np.concatenate([forecast.positions[rows, None], truth], axis=1)
                figures[f"{prefix}in_wall"] = _in_wall(scene, paths)[~_in_wall(scene, walked)]
        for name, values in figures.items():
            self.samples[name].append(values)

    def of(self, name: str) -> Floats:
        return np.concatenate(self.samples.get(name) or [np.zeros(0)])

    def curves(self) -> dict[str, Floats]:
        """The mean error at each time. `best_cv` looks back as far as suits these data best."""
        ours, lines = self.of("errors").mean(axis=0), self.of("lines").mean(axis=0)
        return {"ours": ours, "cv": lines[0], "best_cv": lines[lines.mean(axis=1).argmin()]}

    def summary(self) -> dict[str, float]:
        figures: dict[str, float] = {"samples": len(self.of("errors"))}
        for name, curve in self.curves().items():
            prefix = "" if name == "ours" else f"{name}_"
            figures |= {f"{prefix}ade": float(curve.mean()), f"{prefix}fde": float(curve[-1])}
        others = {name: self.of(name) for name in self.samples if name not in ("errors", "lines")}
        return figures | {name: float(one.mean()) for name, one in others.items() if len(one)}


def evaluate(recorded: Recorded, config: Config, protocol: Protocol) -> Scores:
    scores, seen = Scores(config.times), recorded.as_seen()
    for moment in moments_of(recorded, config, protocol):
        scores.add(moment, recorded, seen, protocol)
    return scores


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
    room = clearances(scene.wall_grid, np.ascontiguousarray(paths).reshape(-1, 2))
    return np.asarray((room.reshape(len(paths), -1) == 0).any(axis=1))


def _collide(paths: Floats) -> Bools:
    fine = np.concatenate([paths, (paths[:, 1:] + paths[:, :-1]) / 2], axis=1)
    nearest = [cKDTree(places).query(places, [2])[0][:, 0] for places in fine.swapaxes(0, 1)]
    return np.asarray(np.min(nearest, axis=0) < CONTACT)
