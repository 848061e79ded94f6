"""The forecast drawn for RViz and Foxglove. Each kind has a namespace, to be switched on or off."""

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.colours import colour_of
from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.outgoing.marker_writer import MarkerWriter
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.wire.names import LINE_LIST, SPHERE_LIST, TEXT
from sfm_predictor.tracking.history import trails

MOST_POINTS = 6
LEAST_WEIGHT = 0.02
_CIRCLE = np.stack([f(np.linspace(0, 2 * np.pi, 13)) for f in (np.cos, np.sin)], axis=1)


def encode_markers(report: Report) -> bytes:
    forecast = report.forecast
    out = MarkerWriter(report.stamp, report.frame, 2 * report.settings.node.input_timeout)
    if not forecast.ids:
        return out.bytes()
    colours, here = np.array([colour_of(person) for person in forecast.ids]), forecast.positions

    def draw(
        name: str, width: float, lines: Floats, people: Floats, alphas: Floats | float
    ) -> None:
        """A line for each of `people`, as (lines, points, 2)."""
        if len(lines):
            ends = np.stack([lines[:, :-1], lines[:, 1:]], axis=2)
            shades = np.column_stack([colours[people], np.broadcast_to(alphas, len(people))])
            shades = np.repeat(shades, 2 * ends.shape[1], axis=0)
            out.add(
                name, 0, LINE_LIST, scale=(width, 0, 0), points=_raised(ends, 0.05), colours=shades
            )

    everyone = np.arange(len(here))
    out.add(
        "people",
        0,
        SPHERE_LIST,
        scale=(0.4, 0.4, 0.4),
        points=_raised(here, 0.2),
        colours=np.pad(colours, ((0, 0), (0, 1)), constant_values=1),
    )
    draw("trails", 0.03, trails(report.histories), everyone, 0.4)
    draw("paths", 0.07, np.concatenate([here[:, None], forecast.path], axis=1), everyone, 1.0)

    people, modes = np.nonzero(forecast.weights > LEAST_WEIGHT)
    steps = np.unique(np.linspace(0, len(forecast.times) - 1, MOST_POINTS).round().astype(int))
    lines = np.concatenate([here[people, None], forecast.modes[people, modes][:, steps]], axis=1)
    draw(
        "modes",
        0.025,
        lines,
        people,
        0.1 + 0.7 * (forecast.weights / forecast.weights.max(axis=1, keepdims=True))[people, modes],
    )
    for name, step in (
        ("uncertainty, half way", (len(forecast.times) - 1) // 2),
        ("uncertainty, at the horizon", -1),
    ):
        draw(name, 0.015, _ellipses(forecast, step), everyone, 0.5)

    companions = np.flatnonzero(forecast.groups != everyone)
    draw(
        "groups",
        0.15,
        np.stack([here[companions], here[forecast.groups[companions]]], axis=1),
        companions,
        0.6,
    )
    names = forecast.likely_destinations()
    bound = np.flatnonzero([bool(name) for name in names])
    if len(bound):
        chances = forecast.destination_probabilities[bound]
        ends = forecast.destinations[chances.argmax(axis=1)]
        draw(
            "likely destinations",
            0.01,
            np.stack([forecast.path[bound, -1], ends], axis=1),
            bound,
            0.6 * chances.max(axis=1),
        )
    for number, (name, (x, y)) in enumerate(
        zip(forecast.destination_names, forecast.destinations.tolist(), strict=True)
    ):
        out.add(
            "destinations",
            number,
            TEXT,
            at=(x, y, 0.3),
            scale=(0, 0, 0.35),
            colour=(1, 0.8, 0.2, 1),
            text=name,
        )
    for number, (x, y) in enumerate(here.tolist()):
        # RViz draws a space very wide, so the parts go on lines of their own.
        parts = str(forecast.ids[number])[-12:], forecast.intentions[number], names[number]
        out.add(
            "labels",
            number,
            TEXT,
            at=(x, y, 0.9),
            scale=(0, 0, 0.2),
            text="\n".join(filter(None, parts)),
        )
    return out.bytes()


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


def _raised(points: Floats, height: float) -> Floats:
    return np.pad(points.reshape(-1, 2), ((0, 0), (0, 1)), constant_values=height)
