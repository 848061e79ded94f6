"""The whole forecast as one message, whose layout is in msgs/."""

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.wire.cdr import Cdr


def encode_typed(report: Report) -> bytes:
    """An sfm_predictor_msgs/Forecast."""
    forecast = report.forecast
    out = Cdr().header(report.stamp, report.frame).rows(forecast.times)
    out.put("I", len(forecast.destinations))
    for name, place in zip(forecast.destination_names, forecast.destinations, strict=True):
        out.string(name).raw(place.astype(float), 8)
    out.put("I", len(forecast.ids))
    numbers = _numbers_of_modes(forecast)
    for n, person in enumerate(forecast.ids):
        out.string(str(person)).string(forecast.kinds[n])
        out.put("d", forecast.radii[n], forecast.unseen[n], *forecast.positions[n])
        out.put("q", forecast.groups[n])
        out.string(forecast.intentions[n]).raw(forecast.intention_probabilities[n], 8)
        other = forecast.attends_to[n]
        out.string("" if other is None else str(other)).string(forecast.sides[n])
        out.rows(forecast.destination_probabilities[n]).put("I", len(numbers[n]))
        for name, row in zip(forecast.mode_names[n], numbers[n], strict=True):
            out.string(name).raw(row, 8)
    return out.bytes()


def _numbers_of_modes(forecast: Forecast) -> Floats:
    """N, K rows as on the wire: the weight and five sequences, whose lengths fill 8 bytes."""
    people, modes, steps, _ = forecast.modes.shape
    sequences = np.empty((people, modes, 5, 1 + steps), "<f8")
    sequences.view("<u8")[..., 0] = steps
    sequences[:, :, :2, 1:] = forecast.modes.swapaxes(2, 3)
    sequences[:, :, 2:, 1:] = forecast.covariances[..., [0, 0, 1], [0, 1, 1]].swapaxes(2, 3)
    flat = sequences.reshape(people, modes, 5 * (1 + steps))
    return np.concatenate([forecast.weights[..., None], flat], axis=2)
