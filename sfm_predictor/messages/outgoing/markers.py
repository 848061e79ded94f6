"""The forecast drawn for RViz and Foxglove. Each part has a namespace, to be switched on or off."""

from collections.abc import Iterator

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.forecast import HIDDEN_TIME, Forecast, attention_lines
from sfm_predictor.messages.outgoing.marker_writer import Marker, encode_marker_array, raised
from sfm_predictor.messages.outgoing.obstacles import second_moments
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.wire.names import LINE_LIST, SPHERE_LIST, TEXT
from sfm_predictor.settings.bodies import PEDESTRIAN, PERSON_RADIUS
from sfm_predictor.tracking.history import trails

# A mode is drawn through this many points, if it has this weight.
MODE_POINTS, LEAST_DRAWN = 6, 0.02
HIDDEN_ALPHA, GOAL_COLOUR = 0.35, (1, 0.8, 0.2, 1)
# RViz takes x as the width of a space, which is otherwise very wide.
LETTERS = (0.12, 0, 0.35)
_CIRCLE = np.stack([f(np.linspace(0, 2 * np.pi, 13)) for f in (np.cos, np.sin)], axis=1)


def encode_markers(report: Report) -> bytes:
    markers = [*_shapes(report), *_texts(report.forecast)] if report.forecast.ids else []
    lifetime = 2 * report.settings.node.input_timeout
    return encode_marker_array(report.stamp, report.frame, lifetime, markers)


def _shapes(report: Report) -> Iterator[Marker]:
    forecast = report.forecast
    rgb = report.palette.colours(forecast.ids, forecast.positions)
    colours = np.column_stack([rgb, np.where(forecast.unseen > HIDDEN_TIME, HIDDEN_ALPHA, 1)])
    points = raised(forecast.positions, 0.2)
    yield Marker("people", 0, SPHERE_LIST, (0.4, 0.4, 0.4), points=points, colours=colours)
    for name, width, alphas, people, lines in _lines(report):
        if len(lines):
            ends = np.stack([lines[:, :-1], lines[:, 1:]], axis=2)
            colours = np.column_stack([rgb[people], np.broadcast_to(alphas, len(people))])
            points, colours = raised(ends, 0.05), colours.repeat(2 * ends.shape[1], axis=0)
            yield Marker(name, 0, LINE_LIST, (width, 0, 0), points=points, colours=colours)


def _lines(report: Report) -> Iterator[tuple[str, float, Floats | float, Ints, Floats]]:
    """Each namespace, with its lines' width, opacity, owners' rows and points (lines, P, 2)."""
    forecast = report.forecast
    here, weights, last = forecast.positions, forecast.weights, len(forecast.times) - 1
    everyone, large = np.arange(len(here)), np.flatnonzero(forecast.radii > PERSON_RADIUS)
    yield "radii", 0.04, 1.0, large, here[large, None] + forecast.radii[large, None, None] * _CIRCLE
    yield "trails", 0.03, 0.4, everyone, trails(report.histories())
    yield "paths", 0.07, 1.0, everyone, np.hstack([here[:, None], forecast.path])

    people, modes = np.nonzero(weights > LEAST_DRAWN)
    steps = np.unique(np.linspace(0, last, MODE_POINTS).round().astype(int))
    lines = np.hstack([here[people, None], forecast.modes[people, modes][:, steps]])
    alphas = 0.1 + 0.7 * (weights / weights.max(axis=1, keepdims=True))[people, modes]
    yield "modes", 0.035, alphas, people, lines

    means = np.einsum("nk,nkti->nti", weights, forecast.modes)
    for when, step in (("half way", last // 2), ("at the horizon", last)):
        covariances = second_moments(forecast, means, [step])[:, 0]
        axes = np.linalg.cholesky(covariances + 1e-6 * np.eye(2)).swapaxes(1, 2)
        yield f"uncertainty, {when}", 0.03, 0.6, everyone, means[:, [step]] + _CIRCLE @ axes

    (joined,) = (forecast.groups != everyone).nonzero()
    yield "groups", 0.15, 0.6, joined, here[np.column_stack([joined, forecast.groups[joined]])]
    attention = attention_lines(forecast, report.robot)
    yield "attention", 0.02, 0.8, np.array([*attention]), np.array([*attention.values()])

    if len(bound := np.flatnonzero([bool(name) for name in forecast.likely_destinations()])):
        chances = forecast.destination_probabilities[bound]
        ends = forecast.path[bound, -1], forecast.destinations[chances.argmax(axis=1)]
        yield "likely destinations", 0.01, 0.6 * chances.max(axis=1), bound, np.stack(ends, axis=1)


def _texts(forecast: Forecast) -> Iterator[Marker]:
    for n, name in enumerate(forecast.destination_names):
        x, y = forecast.destinations[n]
        yield Marker("destinations", n, TEXT, LETTERS, GOAL_COLOUR, (x, y, 0.3), text=name)
    explanations, bound_for = forecast.explanations(), forecast.likely_destinations()
    for n, (x, y) in enumerate(forecast.positions.tolist()):
        kind = "" if forecast.kinds[n] == PEDESTRIAN else forecast.kinds[n]
        unseen = f"unseen for {forecast.unseen[n]:.1f} s" * bool(forecast.unseen[n] > HIDDEN_TIME)
        words = forecast.intentions[n] if forecast.attends_to[n] is None else explanations[n]
        parts = str(forecast.ids[n])[-12:], kind, unseen, words.replace(", ", ",\n"), bound_for[n]
        beside = (x, y + 0.8, 0.9)  # or, seen from above, it would hide the person
        yield Marker("labels", n, TEXT, LETTERS, at=beside, text="\n".join(filter(None, parts)))
