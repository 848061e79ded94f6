"""Where forecasts come from: the predictor, a Kalman filter, or the truth."""

import dataclasses
import functools
from typing import Protocol

import numpy as np

from benchmarks.driving.crowds import TICK, Crowd, People
from benchmarks.driving.sensors import NOISE, Tracker
from benchmarks.held_out import file_of
from sfm_predictor import Config, Forecast, Predictor, Scene
from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D

DEFAULTS = Config()


class Foresight(Protocol):
    def sense(self, now: float, robot: Pose2D, people: People) -> None:
        """`people` are where they truly are."""

    def predict(self, plan: Floats) -> Forecast: ...


class Tracked:
    """A forecaster behind a tracker."""

    def __init__(self, tracker: Tracker, forecaster: "Ours | Kalman | Truth") -> None:
        self._tracker, self._see, self.predict = tracker, forecaster.see, forecaster.predict

    def sense(self, now: float, robot: Pose2D, people: People) -> None:
        self._see(now, self._tracker.see(now, robot.position, people))


@functools.cache
def config_for(values: str) -> Config:
    """With `robot_reaction` at 0, the forecast is the one that the node gives to planners."""
    return dataclasses.replace(
        Config.load(file_of(values)) if values else DEFAULTS, robot_reaction=0
    )


class Ours:
    """It starts with an empty site memory, and learns only from what this robot then sees."""

    def __init__(self, crowd: Crowd) -> None:
        self._predictor = Predictor(config_for(crowd.values), Scene(walls=crowd.walls))

    def see(self, now: float, people: People) -> None:
        self._predictor.observe(now, people, np.reshape([*people.values()], (-1, 2)))

    def predict(self, plan: Floats) -> Forecast:
        return self._predictor.predict(plan)


def _one_mode(now: float, ids: list[int], paths: Floats, variances: Floats) -> Forecast:
    """`paths` begin at the present, and `variances` do not."""
    nobody = Forecast.of_nobody(now, DEFAULTS.times)
    if not ids:
        return nobody
    return dataclasses.replace(
        nobody,
        ids=tuple(ids),
        positions=paths[:, 0],
        path=paths[:, 1:],
        modes=paths[:, None, 1:],
        weights=np.ones((len(ids), 1)),
        covariances=variances[:, None, :, None, None] * np.eye(2),
        intentions=("free_walk",) * len(ids),
    )


class Kalman:
    """Constant velocity, told the tracker's noise. It keeps the hidden as long as we do."""

    def __init__(self, acceleration_noise: float) -> None:
        self._noise, self._now = acceleration_noise, 0.0
        self._tracks: dict[int, tuple[float, Floats, Floats]] = {}  # time, state and covariance

    def _ahead(self, person: int, times: Floats) -> tuple[Floats, Floats]:
        seen, state, spread = self._tracks[person]
        dt = (self._now - seen + times)[:, None, None]
        move = np.eye(2) + dt * [[0, 1], [0, 0]]
        push = self._noise**2 * dt ** np.array([[3, 2], [2, 1]]) / [[3, 2], [2, 1]]
        return move @ state, move @ spread @ move.swapaxes(1, 2) + push

    def see(self, now: float, people: People) -> None:
        self._now = now
        for person, at in people.items():
            state, spread = np.array([at, [0, 0]]), np.diag([NOISE**2, 1.0])
            if person in self._tracks:
                (state,), (spread,) = self._ahead(person, np.zeros(1))
                gain = spread[:, :1] / (spread[0, 0] + NOISE**2)
                state, spread = state + gain * (at - state[0]), spread - gain * spread[0]
            self._tracks[person] = now, state, spread
        oldest = now - DEFAULTS.occlusion_time
        self._tracks = {one: track for one, track in self._tracks.items() if track[0] >= oldest}

    def predict(self, plan: Floats) -> Forecast:
        ahead = [self._ahead(person, np.r_[0, DEFAULTS.times]) for person in self._tracks]
        paths = np.array([states[:, 0] for states, _ in ahead])
        variances = np.array([spreads[1:, 0, 0] for _, spreads in ahead])
        return _one_mode(self._now, list(self._tracks), paths, variances)


class Truth:
    """The ceiling: the future of everyone whom the tracker has lately seen."""

    SPREAD = 0.1

    def __init__(self, crowd: Crowd, tracker: Tracker) -> None:
        self._crowd, self._tracker, self._now = crowd, tracker, 0.0

    def see(self, now: float, people: People) -> None:
        self._now = now + TICK  # the crowd has moved on

    def predict(self, plan: Floats) -> Forecast:
        oldest = self._now - DEFAULTS.occlusion_time
        people = [one for one, seen in self._tracker.last_seen.items() if seen >= oldest]
        paths = self._crowd.future(people, np.r_[0, DEFAULTS.times])
        variances = np.full((len(people), len(DEFAULTS.times)), self.SPREAD**2)
        return _one_mode(self._now, people, paths, variances)
