"""The node's messages, turned back into a `Forecast`."""

from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import interpolate
from sfm_predictor.forecast import INTENTIONS, MANOEUVRES, Forecast
from sfm_predictor.messages.wire.clouds import read_cloud
from sfm_predictor.messages.wire.fields import NANOSECONDS, header_of, nanoseconds, vector


def forecast_from_messages(paths: Any, forecast: Any = None, destinations: Any = None) -> Forecast:
    """The forecast in `~/people`, or in `~/paths`, `~/forecast` and optionally `~/destinations`.

    Ids come back as strings. Times that were thinned out of `~/forecast` are interpolated.
    Only `~/people` carries kinds, groups, names, the time unseen, and whom people attend to.
    """
    if hasattr(paths, "people") and hasattr(paths, "times"):
        return _from_typed(paths)
    if forecast is None or not hasattr(paths, "joint_names"):
        raise InputError("give the message of ~/people, or those of ~/paths and ~/forecast")
    return _from_standard(paths, forecast, destinations)


def _from_typed(message: Any) -> Forecast:
    stamp, times = header_of(message)[0] / NANOSECONDS, np.array(message.times)
    places = np.reshape([(one.x, one.y) for one in message.destinations], (-1, 2))
    names, people = tuple(one.name for one in message.destinations), message.people
    if not people:
        return Forecast.of_nobody(stamp, times, destinations=places, names=names)

    def each(name: str) -> tuple[Any, ...]:
        return tuple(getattr(person, name) for person in people)

    def by_mode(*fields: str) -> Floats:
        found = [[[getattr(m, one) for m in modes] for modes in each("modes")] for one in fields]
        return np.stack(found, axis=-1)

    modes = by_mode("x", "y")
    return Forecast(
        stamp=stamp,
        ids=each("id"),
        times=times,
        positions=np.column_stack([each("x"), each("y")]),
        path=modes[:, 0],
        modes=modes,
        weights=by_mode("weight")[..., 0],
        covariances=by_mode("cov_xx", "cov_xy", "cov_xy", "cov_yy").reshape(*modes.shape, 2),
        destinations=places,
        destination_names=names,
        destination_probabilities=np.array(each("destination_probabilities")),
        intentions=each("intention"),
        groups=np.array(each("group")),
        radii=np.array(each("radius")),
        intention_probabilities=np.array(each("intention_probabilities")),
        attends_to=tuple(other or None for other in each("attends_to")),
        sides=each("side"),
        manoeuvres=np.vectorize(MANOEUVRES.index)(by_mode("name")[..., 0]),
        kinds=each("kind"),
        unseen=np.array(each("unseen")),
    )


def _from_standard(paths: Any, forecast: Any, destinations: Any) -> Forecast:
    stamp = header_of(paths)[0]
    for other in (forecast, destinations):
        if other is not None and header_of(other)[0] != stamp:
            raise InputError("the messages have different stamps: pair them by header.stamp")
    people = len(paths.joint_names)
    times = np.array([nanoseconds(point.time_from_start) for point in paths.points]) / NANOSECONDS
    if not people:
        return Forecast.of_nobody(stamp / NANOSECONDS, times)
    path = np.array([[vector(one)[:2] for one in point.transforms] for point in paths.points])
    velocity = np.array([vector(one)[:2] for one in paths.points[0].velocities])
    positions = path[0] - times[0] * velocity

    points = read_cloud(forecast)
    if not len(points) or points["person"].max() != people - 1:
        raise InputError("the cloud does not hold the people of the paths: give one node's pair")
    points = points.reshape(people, int(points["mode"].max()) + 1, -1)
    known = np.concatenate([[0], points["t"][0, 0]])

    def at_all_times(start: Floats, *names: str) -> Floats:
        values = np.stack([_exactly(points, name) for name in names], axis=-1)
        start = np.broadcast_to(start, values[:, :, :1].shape)
        return interpolate(known, np.concatenate([start, values], axis=2), times)

    spread = at_all_times(np.zeros(1), "cov_xx", "cov_xy", "cov_xy", "cov_yy")
    places, chances = np.zeros((0, 2)), np.zeros((people, 0))
    if destinations is not None:
        goals = read_cloud(destinations).reshape(people, -1)
        places = np.column_stack([_exactly(goals[0], axis) for axis in "xy"])
        chances = goals["probability"].astype(float)
    return Forecast(
        stamp=stamp / NANOSECONDS,
        ids=tuple(paths.joint_names),
        times=times,
        positions=positions,
        path=path.swapaxes(0, 1),
        modes=at_all_times(positions[:, None, None], "x", "y"),
        weights=points["weight"][:, :, 0].astype(float),
        covariances=spread.reshape(*spread.shape[:-1], 2, 2),
        destinations=places,
        destination_names=tuple(str(index) for index in range(len(places))),
        destination_probabilities=chances,
        intentions=tuple(INTENTIONS[int(index)] for index in points["intention"][:, 0, 0]),
        groups=np.arange(people),
        radii=points["radius"][:, 0, 0].astype(float),
    )


def _exactly(points: Floats, name: str) -> Floats:
    rest = f"{name}_rest"
    return points[name].astype(float) + (points[rest] if rest in (points.dtype.names or ()) else 0)
