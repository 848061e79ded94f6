"""People who see the robot late or never, stepped by navground's Human-Like model and by ORCA."""

import copy
import dataclasses
import functools
import itertools
from typing import Any

import numpy as np

from benchmarks.driving.crowds import BODY, TICK, Disc, People
from benchmarks.driving.layouts import Layout
from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import interpolate
from sfm_predictor.base.vectors import as_points

MODELS = {"HL": 0.7, "ORCA": 0.3}
# Metres at which someone notices the robot, by their share: most are looking, some are looking at a
# phone, and some of those never look up.
NOTICING = {(1.5, 4.0): 0.7, (0.8, 1.3): 0.15, (0.0, 0.0): 0.15}
# This share stop on their way, for these seconds.
STOPPING, PAUSES = 0.15, (2.0, 7.0)
# Metres: how far they look, the room that they leave, and from where they make for the next point.
HORIZON, MARGIN, PASSED = 4.0, 0.12, 0.6
# Seconds in which a walker takes up a new velocity.
RELAXATION = 0.3
# Seconds: the step of a true future, and how long one serves.
FUTURE_STEP, FUTURE_SERVES = 0.2, 0.45


@dataclasses.dataclass
class _Walker:
    at: complex
    velocity: complex
    route: tuple[complex, ...]
    speed: float
    model: str
    notices: float
    stops_with: float  # this many metres left
    pause: float

    def metres_left(self) -> float:
        return sum(abs(b - a) for a, b in itertools.pairwise((self.at, *self.route)))


class Reacting:
    values = ""

    def __init__(self, layout: Layout, seed: int) -> None:
        self._layout, self._rng = layout, np.random.default_rng(seed)
        pairs = [pair for line in layout.walls for pair in itertools.pairwise(line)]
        self.walls = np.array(pairs, complex).view(float)
        ends = np.array([layout.start, layout.goal], complex)
        self.start, self.goal = as_points(ends) + self._rng.uniform(-0.5, 0.5, (2, 2))
        self._walkers: dict[int, _Walker] = {}
        self._arrived: dict[int, float] = {}
        self._last_seen: dict[int, complex] = {}
        self._time, self._count = 0.0, 0
        self._future: tuple[float, list[dict[int, complex]]] = (-np.inf, [])

    def step(self, robot: Disc | None) -> People:
        self._time += TICK
        self._let_someone_in()
        self._last_seen |= _advance(self._walkers, self.walls, robot, TICK)
        for person in [person for person, one in self._walkers.items() if not one.route]:
            self._arrived[person] = self._time + PASSED / self._walkers.pop(person).speed
        return {person: _point(one.at) for person, one in self._walkers.items()}

    def future(self, people: list[int], times: Floats) -> Floats:
        made, steps = self._future
        if self._time - made > FUTURE_SERVES or not steps[0].keys() >= set(people):
            walkers = {person: copy.copy(one) for person, one in self._walkers.items()}
            made, steps = self._future = self._time, [dict(self._last_seen)]
            while (len(steps) - 1) * FUTURE_STEP < times[-1]:
                steps.append(steps[-1] | _advance(walkers, self.walls, None, FUTURE_STEP))
        paths = np.array([[step[one] for step in steps] for one in people], complex)
        known = made + FUTURE_STEP * np.arange(len(steps))
        return interpolate(known, as_points(paths.reshape(-1, len(steps))), self._time + times)

    def arrivals(self) -> dict[int, float]:
        return self._arrived | {
            person: self._time + one.metres_left() / one.speed + one.pause
            for person, one in self._walkers.items()
        }

    def _let_someone_in(self) -> None:
        """The draws do not depend on the robot, so that each row meets the same people."""
        layout, rng = self._layout, self._rng
        if rng.random() > layout.rate * TICK:
            return
        line = np.array(layout.routes[rng.integers(len(layout.routes))], complex)
        line = line[:: rng.choice([1, -1])]
        ahead = np.gradient(line)
        first, last = rng.uniform(-1, 1, 2)
        aside = np.linspace(first, last, len(line)) * 1j * ahead / abs(ahead)
        at, *route = (
            line + aside * np.where(np.isin(line, layout.doors), 0.15, layout.breadth)
        ).tolist()
        speed = float(np.clip(rng.normal(1.25, 0.2), 0.6, 2))
        model = str(rng.choice(list(MODELS), p=list(MODELS.values())))
        notices = rng.uniform(*rng.choice(list(NOTICING), p=list(NOTICING.values())))
        pause = rng.uniform(*PAUSES) * (rng.random() < STOPPING)
        self._count += 1
        self._walkers[self._count] = _Walker(
            at, 0j, tuple(route), speed, model, notices, rng.uniform(5, 14), pause
        )


def _point(vector: complex) -> Floats:
    return np.array([vector.real, vector.imag])


def _advance(
    walkers: dict[int, _Walker], walls: Floats, robot: Disc | None, dt: float
) -> dict[int, complex]:
    from navground import core

    walking = {person: one for person, one in walkers.items() if one.route}
    discs = [
        (one.at, core.Neighbor(_point(one.at), BODY, _point(one.velocity)))
        for one in walking.values()
    ]
    for one in walking.values():
        wanted = 0j
        if one.pause > 0 and one.metres_left() < one.stops_with:
            one.pause = max(one.pause - dt, 0)
        else:
            seen = [disc for at, disc in discs if 0 < abs(at - one.at) < HORIZON]
            if robot and abs(complex(*robot.position) - one.at) < one.notices + robot.radius - BODY:
                seen.append(core.Neighbor(robot.position, robot.radius, robot.velocity))
            wanted = _wanted(_behaviour(one.model, walls.tobytes()), one, seen, dt)
        one.velocity += (wanted - one.velocity) * (1 - np.exp(-dt / RELAXATION))
        one.at += dt * one.velocity
        if abs(one.route[0] - one.at) < PASSED:
            one.route = one.route[1:]
    return {person: one.at for person, one in walking.items()}


def _wanted(behaviour: Any, one: _Walker, seen: list[Any], dt: float) -> complex:
    from navground import core

    behaviour.position, behaviour.velocity = _point(one.at), _point(one.velocity)
    behaviour.orientation = np.angle(one.route[0] - one.at)
    behaviour.optimal_speed = one.speed
    behaviour.target = core.Target.Point(_point(one.route[0]), 0.0)
    behaviour.environment_state.neighbors = seen
    return complex(*behaviour.compute_cmd(dt, core.Frame.absolute).velocity)


@functools.lru_cache(8)
def _behaviour(model: str, walls: bytes) -> Any:
    """One serves everybody, since it is given a person's whole state each time."""
    from navground import core

    behaviour = core.Behavior.make_type(model)
    behaviour.kinematics = core.kinematics.OmnidirectionalKinematics(2.0, 10.0)
    behaviour.radius, behaviour.safety_margin, behaviour.horizon = BODY, MARGIN, HORIZON
    if model == "HL":
        behaviour.tau, behaviour.resolution = 0.0, 61
    else:
        behaviour.time_horizon, behaviour.static_time_horizon = 3.0, 0.7
    segments = np.frombuffer(walls).reshape(-1, 2, 2)
    behaviour.environment_state.line_obstacles = [core.LineSegment(*one) for one in segments]
    return behaviour
