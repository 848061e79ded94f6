"""The result of a prediction."""

import functools
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import MAX_COORDINATE, Pose2D
from sfm_predictor.forecast.plans import resampled
from sfm_predictor.forecast.risk import risk_of
from sfm_predictor.settings.bodies import PEDESTRIAN, PERSON_RADIUS
from sfm_predictor.settings.parameters import number

PersonId = int | str
INTENTIONS = ("standing", "free_walk", "follow", "avoid")
STANDING, FREE_WALK, FOLLOW, AVOID = range(4)
_IN_WORDS = dict(zip(INTENTIONS, ("stands", "walks freely", "follows", "avoids"), strict=True))
# m/s. Anyone slower is called standing.
STANDING_SPEED = 0.2
THE_ROBOT = "robot"
# Seconds unseen, to be drawn as hidden. With several trackers, not everyone is in every frame.
HIDDEN_TIME = 0.15
Manoeuvre = IntEnum(
    "Manoeuvre",
    "KEEP_ON STAY PASS_LEFT PASS_RIGHT FALL_IN_BEHIND STOP SET_OFF ANOTHER_WAY BEAR_LEFT "
    "BEAR_RIGHT SLOW_DOWN SPEED_UP",
    start=0,
)
MANOEUVRES = tuple(one.name.lower().replace("_", " ") for one in Manoeuvre)


class PathRisk(NamedTuple):
    """For each of B paths."""

    probabilities: Floats
    """Of coming within the radius of anyone."""
    people: tuple[PersonId | None, ...]
    """Whoever is likeliest to be met, or None."""
    times: Floats
    """Seconds after the stamp at which that meeting begins, on average; or infinity."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Forecast:
    """The futures of N people at T times, in K modes, with D destinations.

    Metres and seconds, in the frame of the observations. The arrays are read-only.
    """

    stamp: float
    """The time of the newest observation."""
    ids: tuple[PersonId, ...]
    """N, as the tracker gave them."""
    times: Floats
    """T, seconds after `stamp`."""
    positions: Floats
    """N, 2: where people are at `stamp`."""
    path: Floats
    """N, T, 2: the single best guess."""
    modes: Floats
    """N, K, T, 2: alternative futures."""
    weights: Floats
    """N, K: their probabilities."""
    covariances: Floats
    """N, K, T, 2, 2: the spread round each mode."""
    destinations: Floats
    """D, 2."""
    destination_names: tuple[str, ...]
    """D: their names."""
    destination_probabilities: Floats
    """N, D. What a row lacks of 1 is the chance of somewhere else."""
    intentions: tuple[str, ...]
    """N: "standing", "free_walk", "follow" or "avoid"."""
    groups: Ints
    """N: people who walk or stand together share a number."""
    radii: Floats = field(default_factory=lambda: np.zeros(0))
    """N: as given, or else usual for the kind."""
    # The node's standard messages do not carry the rest, which is then empty.
    intention_probabilities: Floats = field(default_factory=lambda: np.zeros((0, len(INTENTIONS))))
    """N, 4: the chances of standing, walking freely, following and avoiding."""
    attends_to: tuple[PersonId | None, ...] = ()
    """N: whom each person follows or avoids: an id, or "robot"."""
    sides: tuple[str, ...] = ()
    """N: "left" or "right" of the person avoided, as the walker sees it; otherwise empty."""
    manoeuvres: Ints = field(default_factory=lambda: np.zeros((0, 0), int))
    """N, K: `mode_names`, as indices into `MANOEUVRES`."""

    kinds: tuple[str, ...] = ()
    """N: the class that the tracker last gave, or else "pedestrian"."""
    unseen: Floats = field(default_factory=lambda: np.zeros(0))
    """N: the seconds since each was seen."""

    def __post_init__(self) -> None:
        for name, usual in (("radii", PERSON_RADIUS), ("unseen", 0.0)):
            if not len(getattr(self, name)):
                object.__setattr__(self, name, np.full(len(self.ids), usual))
        object.__setattr__(self, "kinds", self.kinds or (PEDESTRIAN,) * len(self.ids))
        for name, value in (fields := vars(self)).items():
            if isinstance(value, np.ndarray):
                # A view, since numba compiles a kernel again for an array that is read-only.
                fields[name] = view = value.view()
                view.setflags(write=False)

    @classmethod
    def of_nobody(
        cls,
        stamp: float,
        times: Floats,
        modes: int = 1,
        destinations: ArrayLike = (),
        names: tuple[str, ...] = (),
    ) -> "Forecast":
        steps = len(times)
        return cls(
            stamp=stamp if math.isfinite(stamp) else 0.0,
            ids=(),
            times=times,
            positions=np.zeros((0, 2)),
            path=np.zeros((0, steps, 2)),
            modes=np.zeros((0, modes, steps, 2)),
            weights=np.zeros((0, modes)),
            covariances=np.zeros((0, modes, steps, 2, 2)),
            destinations=np.reshape(destinations, (-1, 2)),
            destination_names=names,
            destination_probabilities=np.zeros((0, len(names))),
            intentions=(),
            groups=np.zeros(0, int),
        )

    @functools.cached_property
    def velocities(self) -> Floats:
        """N, T, 2: along `path`, over the step that ends at each time."""
        moves = np.diff(self.path, axis=1, prepend=self.positions[:, None])
        return moves / np.diff(self.times, prepend=0)[:, None]

    @functools.cached_property
    def mode_names(self) -> tuple[tuple[str, ...], ...]:
        """N, K: what the person does in each mode.

        One of "keep on", "stay", "pass left", "pass right", "fall in behind", "stop", "set off",
        "another way", "bear left", "bear right", "slow down" and "speed up". More may be added.
        """
        return tuple(tuple(MANOEUVRES[one] for one in row) for row in self.manoeuvres.tolist())

    def explanations(self) -> list[str]:
        """Each person's intention in words, such as "avoids 7, on the left"."""
        words = [_IN_WORDS[intention] for intention in self.intentions]
        for n, (other, side) in enumerate(zip(self.attends_to, self.sides, strict=True)):
            if other is not None:
                words[n] = f"{words[n]} {other}" + (f", on the {side}" if side else "")
        return words

    def attending_rows(self) -> Ints:
        """M, 2: the row of each person who attends to another, and that other's."""
        rows = {person: row for row, person in enumerate(self.ids)}
        pairs = [(n, rows[other]) for n, other in enumerate(self.attends_to) if other in rows]
        return np.array(pairs, int).reshape(-1, 2)

    def risk(self, paths: ArrayLike, radius: float = 0.5) -> Floats:
        """For (B, T, 2) robot paths at `times`, the chance of coming that close to anyone.

        That is between centres, and more by as much as their radius exceeds a pedestrian's.
        Shorter paths are judged on the first times alone. People are taken as independent, and
        each as about 48 walks drawn from their mixture, so the chance moves in steps of about 0.02.
        """
        try:
            points = np.asarray(paths, float)
        except (TypeError, ValueError):
            raise InputError("paths must be numbers, and all of one length") from None
        steps = points.shape[1] if points.ndim == 3 and points.shape[2] == 2 else 0
        if not 0 < steps <= len(self.times) or not np.isfinite(points).all():
            raise InputError(
                f"paths has the shape {points.shape}: give finite (B, {len(self.times)}, 2)"
            )
        return self._risk(points, radius).probabilities

    def path_risk(self, plans: Iterable[ArrayLike], radius: float = 0.5) -> PathRisk:
        """As `risk`, and with whom and when, for paths that have times of their own.

        Each is (M, 3) rows of seconds after `stamp`, x and y. It stands before its first row, and
        counts up to its last.
        """
        if not isinstance(plans, Iterable):
            raise InputError(f"the paths are {plans!r}: give a list of (M, 3) rows")
        times = self.times if len(self.times) else np.array([MAX_COORDINATE])
        return self._risk(resampled(list(plans), times), radius)

    def _risk(self, paths: Floats, radius: float) -> PathRisk:
        radii = (number("radius", radius, 0) + self.radii - PERSON_RADIUS).clip(0)
        mixture = self.modes, self.weights, self.covariances
        chances, rows, times = risk_of(paths, self.times, radii, *mixture)
        return PathRisk(chances, tuple(map((*self.ids, None).__getitem__, rows.tolist())), times)

    def likely_destinations(self) -> list[str]:
        """Each person's most probable destination by name, or "" where elsewhere is likelier."""
        elsewhere = 1 - self.destination_probabilities.sum(axis=1)
        names = ["", *self.destination_names]
        chances = np.column_stack([elsewhere, self.destination_probabilities])
        return [names[index] for index in chances.argmax(axis=1)]


def attention_lines(forecast: Forecast, robot: Pose2D | None) -> dict[int, Floats]:
    """By row, from each person who attends to someone to that one, for drawing."""
    places: dict[PersonId | None, Floats] = {THE_ROBOT: robot.position} if robot else {}
    places.update(zip(forecast.ids, forecast.positions, strict=True))
    return {
        row: np.array([forecast.positions[row], places[other]])
        for row, other in enumerate(forecast.attends_to)
        if other in places
    }
