"""The forecast drawn for RViz and Foxglove. Each kind has a namespace, to be switched on or off."""

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.forecast import HIDDEN_TIME, Forecast, attention_lines
from sfm_predictor.messages.outgoing.colours import Palette
from sfm_predictor.messages.outgoing.marker_writer import MarkerWriter, raised
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.wire.names import LINE_LIST, SPHERE_LIST, TEXT
from sfm_predictor.settings.bodies import PEDESTRIAN, PERSON_RADIUS
from sfm_predictor.tracking.history import trails

MOST_POINTS = 6
LEAST_WEIGHT, HIDDEN_ALPHA = 0.02, 0.35
# RViz takes x as the width of a space, which is otherwise very wide.
LETTERS = (0.12, 0, 0.35)
_CIRCLE = np.stack([f(np.linspace(0, 2 * np.pi, 13)) for f in (np.cos, np.sin)], axis=1)


def encode_markers(report: Report) -> bytes:
    out = MarkerWriter(report.stamp, report.frame, 2 * report.settings.node.input_timeout)
    if report.forecast.ids:
        drawing = _Drawing(out, report.forecast, report.palette)
        drawing.people(report.histories())
        drawing.futures()
        drawing.groups()
        drawing.attention(report.robot)
        drawing.destinations()
        drawing.labels()
    return out.bytes()


class _Drawing:
    def __init__(self, out: MarkerWriter, forecast: Forecast, palette: Palette) -> None:
        self._out, self._forecast = out, forecast
        self._colours = palette.colours(forecast.ids, forecast.positions)
        self._everyone = np.arange(len(forecast.ids))
        self._bound_for = forecast.likely_destinations()

    def people(self, histories: Floats) -> None:
        forecast = self._forecast
        points, hidden = raised(forecast.positions, 0.2), forecast.unseen > HIDDEN_TIME
        colours = np.column_stack([self._colours, np.where(hidden, HIDDEN_ALPHA, 1)])
        self._out.add("people", 0, SPHERE_LIST, scale=(0.4,) * 3, points=points, colours=colours)
        large = np.flatnonzero(forecast.radii > PERSON_RADIUS)
        rings = forecast.positions[large, None] + forecast.radii[large, None, None] * _CIRCLE
        self._lines("radii", 0.04, rings, large, 1.0)
        self._lines("trails", 0.03, trails(histories), self._everyone, 0.4)

    def futures(self) -> None:
        forecast = self._forecast
        here, weights, last = forecast.positions, forecast.weights, len(forecast.times) - 1
        paths = np.concatenate([here[:, None], forecast.path], axis=1)
        self._lines("paths", 0.07, paths, self._everyone, 1.0)
        people, modes = np.nonzero(weights > LEAST_WEIGHT)
        steps = np.unique(np.linspace(0, last, MOST_POINTS).round().astype(int))
        lines = np.concatenate([here[people, None], forecast.modes[people, modes][:, steps]], 1)
        alphas = 0.1 + 0.7 * (weights / weights.max(axis=1, keepdims=True))[people, modes]
        self._lines("modes", 0.035, lines, people, alphas)
        for when, step in (("half way", last // 2), ("at the horizon", last)):
            ellipses = _ellipses(forecast, step)
            self._lines(f"uncertainty, {when}", 0.03, ellipses, self._everyone, 0.6)

    def groups(self) -> None:
        here, groups = self._forecast.positions, self._forecast.groups
        companions = np.flatnonzero(groups != self._everyone)
        links = np.stack([here[companions], here[groups[companions]]], axis=1)
        self._lines("groups", 0.15, links, companions, 0.6)

    def attention(self, robot: Pose2D | None) -> None:
        lines = attention_lines(self._forecast, robot)
        self._lines("attention", 0.02, np.array([*lines.values()]), np.array([*lines]), 0.8)

    def destinations(self) -> None:
        forecast = self._forecast
        bound = np.flatnonzero([bool(name) for name in self._bound_for])
        if len(bound):
            chances = forecast.destination_probabilities[bound]
            ends = forecast.destinations[chances.argmax(axis=1)]
            links = np.stack([forecast.path[bound, -1], ends], axis=1)
            self._lines("likely destinations", 0.01, links, bound, 0.6 * chances.max(axis=1))
        for n, (x, y) in enumerate(forecast.destinations.tolist()):
            name, gold = forecast.destination_names[n], (1, 0.8, 0.2, 1)
            self._out.add(
                "destinations", n, TEXT, at=(x, y, 0.3), scale=LETTERS, colour=gold, text=name
            )

    def labels(self) -> None:
        forecast = self._forecast
        words, explanations = list(forecast.intentions), forecast.explanations()
        for row, other in enumerate(forecast.attends_to):
            words[row] = words[row] if other is None else explanations[row].replace(", on", ",\non")
        for n, (x, y) in enumerate(forecast.positions.tolist()):
            kind, unseen = forecast.kinds[n], forecast.unseen[n]
            parts = (
                str(forecast.ids[n])[-12:],
                "" if kind == PEDESTRIAN else kind,
                f"unseen for {unseen:.1f} s" if unseen > HIDDEN_TIME else "",
                words[n],
                self._bound_for[n],
            )
            text = "\n".join(filter(None, parts))
            beside = (x, y + 0.8, 0.9)  # or, seen from above, it would hide the person
            self._out.add("labels", n, TEXT, at=beside, scale=LETTERS, text=text)

    def _lines(
        self, name: str, width: float, lines: Floats, people: Floats, alphas: Floats | float
    ) -> None:
        """A line for each of `people`, as (lines, points, 2)."""
        if len(lines):
            ends = np.stack([lines[:, :-1], lines[:, 1:]], axis=2)
            shades = np.column_stack([self._colours[people], np.broadcast_to(alphas, len(people))])
            shades = np.repeat(shades, 2 * ends.shape[1], axis=0)
            points = raised(ends, 0.05)
            self._out.add(name, 0, LINE_LIST, scale=(width, 0, 0), points=points, colours=shades)


def _ellipses(forecast: Forecast, step: int) -> Floats:
    """One standard deviation of all the modes together."""
    weights, centres = forecast.weights, forecast.modes[:, :, step]
    mean = np.einsum("nk,nki->ni", weights, centres)
    off = centres - mean[:, None]
    spread = np.einsum(
        "nk,nkij->nij",
        weights,
        forecast.covariances[:, :, step] + off[..., None] * off[..., None, :],
    )
    return mean[:, None] + np.einsum(
        "nij,pj->npi", np.linalg.cholesky(spread + 1e-6 * np.eye(2)), _CIRCLE
    )
