"""Replays recordings once, and keeps the context at each moment beside what happened next."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints, Vectors
from sfm_predictor.base.neighbours import NOBODY
from sfm_predictor.base.parallel import joined
from sfm_predictor.base.progress import progress
from sfm_predictor.base.vectors import as_vectors
from sfm_predictor.evaluation.truth import Recorded, next_arrival
from sfm_predictor.inference.intentions.pairs import OUT_OF_THE_WAY, closest_to
from sfm_predictor.inference.intentions.stage import estimate_intentions
from sfm_predictor.inference.model import Model
from sfm_predictor.inference.modes import propose_modes
from sfm_predictor.inference.plan.stage import make_plans
from sfm_predictor.inference.records import NEIGHBOURS, NO_GOALS, Context, Intentions, Plans
from sfm_predictor.inference.rollout.stage import roll_out
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.robot import Robot
from sfm_predictor.scene.walls import NO_WALLS
from sfm_predictor.settings.config import Config

MOST_EXAMPLES = 6000
# A recording with fewer examples than this counts for less.
FULL_WEIGHT_FROM = 1000
# The truth is kept at the times of this forecast, and the first twelve count most.
FITTED = Config(horizon=12, step=0.4)
AHEAD, NEAR_FUTURE = FITTED.times, 12
# Metres between frames, and the place of a robot that is not there.
FRAME_SPACING, NOWHERE = 1000.0, -1e5
# The share of those with no robot for whom a neighbour is taken for one.
STAND_IN_SHARE = 0.1


class Examples(NamedTuple):
    """From one recording. The contexts are in runs, each with one set of destinations."""

    name: str
    weight: float
    teaches_places: bool  # whether the belief and the blend are fitted on it
    runs: list[Context]
    frames: Ints  # the rest have a row for each person of each frame
    stamps: Floats
    people: Ints
    futures: Vectors  # displacements at AHEAD; NaN once the track has ended
    arrivals: Ints  # the next destination, D for elsewhere, or UNKNOWN
    robots: Vectors  # its place now and at the knots, as planned; NaN if unknown
    robot_futures: Vectors  # its true places at AHEAD

    def complete(self) -> Bools:
        return np.isfinite(self.futures[:, NEAR_FUTURE - 1])

    def weight_each(self, count: int) -> float:
        return self.weight / max(count, FULL_WEIGHT_FROM)

    def each_run(self) -> Iterator[tuple[Context, slice]]:
        first = 0
        for run in self.runs:
            yield run, slice(first, first := first + len(run.people))

    def all_at_once(self) -> tuple[Context, Robot]:
        """The frames on one open floor, set so far apart that one rollout serves them all."""
        whole = _one_context(self.runs)._replace(walls=NO_WALLS, goals=NO_GOALS)
        shifts = FRAME_SPACING * (self.frames % 97 + self.frames // 97 * 1j)
        for name in ("position", "expected"):
            whole.people[name] += shifts
        paths = np.nan_to_num(self.robots + shifts[:, None], nan=NOWHERE)
        return whole, Robot(np.r_[0, KNOTS], paths, Config.robot_radius, Config.robot_reaction)

    def with_stand_ins(self, plans: Plans) -> tuple[Context, Robot, Vectors]:
        """The same, with each robot's true moves, where a stranger may stand in for the robot.

        Few meetings with a robot were ever recorded, and nearly all of them were staged.
        """
        (context, robot), rng = self.all_at_once(), np.random.default_rng(len(self.frames))
        rows, columns = np.arange(len(self.frames)), rng.integers(NEIGHBOURS, size=len(self.frames))
        others, moves = context.nearest[rows, columns], self.robot_futures - self.robots[:, :1]
        chosen = np.isnan(self.robots[:, 0]) & (rng.random(len(rows)) < STAND_IN_SHARE)
        chosen &= (others != NOBODY) & (context.groups[others] != context.groups)
        paths = context.people["expected"][:, None] + np.pad(plans.best, ((0, 0), (1, 0)))
        robot.paths[chosen], moves[chosen] = paths[others[chosen]], self.futures[others[chosen]]
        chosen &= closest_to(robot.paths, robot.radius, context, plans) < OUT_OF_THE_WAY
        context.nearest[rows[chosen], columns[chosen]] = NOBODY
        return context, robot, moves


def collect(
    recorded: Recorded,
    weight: float = 1.0,
    until: float = math.inf,
    most: int = MOST_EXAMPLES,
    memory: bool = True,
    teaches_places: bool = True,
) -> Examples:
    """Only what happened before `until` is used, as context or as truth."""
    pipeline = Pipeline(Config(constants={"audit": 0, "memory": int(memory)}), recorded.scene)
    pipeline.robot_track = recorded.robot
    observations = [one for one in recorded.observations if one.stamp < until]
    keep_one_in = max(sum(len(one.positions) for one in observations) // most, 1)
    kept: list[tuple[Context, float, tuple[Any, ...]]] = []
    for index, observation in enumerate(
        progress(observations, f"watching {recorded.name}", "frames")
    ):
        pipeline.observe(observation)
        # Frames are kept two at a time, to show how a forecast changes from one to the next.
        if index // 2 % keep_one_in == 0 and len(observation.positions):
            tracks = pipeline.tracker.visible()
            ids = pipeline.tracker.labels(tracks)
            kept.append((pipeline.context(tracks), pipeline.tracker.stamp, ids))
    about = recorded.name, weight, teaches_places
    if not kept:
        none, futures = np.zeros(0, int), np.zeros((0, len(AHEAD)), complex)
        return Examples(*about, [], none, np.zeros(0), none, futures, none, futures, futures)
    runs = [
        _one_context([one for one, _, _ in run])
        for _, run in itertools.groupby(kept, lambda one: id(one[0].goals.routes))
    ]
    counts = [len(ids) for _, _, ids in kept]
    frames = np.repeat(np.arange(len(kept)), counts)
    stamps = np.repeat([stamp for _, stamp, _ in kept], counts)
    people = np.concatenate([ids for _, _, ids in kept])
    times = stamps[:, None] + AHEAD
    truth = as_vectors(recorded.positions(people, np.where(times < until, times, np.inf)))
    futures = truth - np.concatenate([run.people["position"] for run in runs])[:, None]
    goals = [run.goals.routes.goals for run in runs for _ in range(len(run.people))]
    arrivals = [
        next_arrival(track[slice(*np.searchsorted(track[:, 0], [stamp, until])), 1:], places)
        for track, stamp, places in zip(
            map(recorded.tracks.__getitem__, people), stamps, goals, strict=True
        )
    ]
    futures, robot = futures.astype(np.complex64), recorded.robot
    robots = robot.planned(stamps, np.r_[0, KNOTS]), robot.at(times)
    return Examples(*about, runs, frames, stamps, people, futures, np.array(arrivals), *robots)


def planned(model: Model, examples: Examples, cold: Bools | None = None) -> Plans:
    """The rows that `cold` marks have no site memory. The destinations are left out."""
    parts = []
    for run, rows in examples.each_run():
        plans = make_plans(model, run)._replace(destinations=np.zeros((len(run.people), 0)))
        if cold is not None:
            goals = NO_GOALS if run.goals.learned else run.goals
            new = make_plans(model, run._replace(matches=np.zeros_like(run.matches), goals=goals))
            for part, without in zip(plans[1:], new[1:], strict=True):
                part[cold[rows]] = without[cold[rows]]
        parts.append(plans)
    return joined(parts)


def walked(
    model: Model, context: Context, plans: Plans, robot: Robot
) -> tuple[Vectors, Intentions]:
    """The displacements of the best paths, at AHEAD. The robots steer them, and do not push."""
    model = model._replace(modes=0)
    intentions = estimate_intentions(model, context, plans, robot)
    modes = propose_modes(model, context, plans, intentions)
    others = np.where(intentions.passed < len(plans.best), intentions.passed, NOBODY)
    paths = roll_out(model, context, intentions._replace(passed=others), modes, None).paths
    return paths[:, 0] - context.people["position"][:, None], intentions


def _one_context(parts: Sequence[Context]) -> Context:
    counts = [len(one.people) for one in parts]
    first_rows = np.repeat(np.cumsum(counts) - counts, counts)
    arrays: dict[str, Any] = {
        name: np.concatenate([getattr(one, name) for one in parts])
        for name, value in parts[0]._asdict().items()
        if isinstance(value, np.ndarray)
    }
    for name in ("nearest", "companion", "groups"):
        rows = arrays[name].T
        rows += np.where(rows == NOBODY, 0, first_rows)
    return parts[-1]._replace(**arrays)
