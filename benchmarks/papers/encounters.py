"""Tamura's experiment on public tracks: the model walks in the place of one of two people."""

import dataclasses
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.stats import ttest_rel

from benchmarks import pages
from benchmarks.held_out import fitted_without, train_missing
from benchmarks.papers.runs import XY, T, tracks_from
from sfm_predictor import Config, Scene
from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import interpolate, norm
from sfm_predictor.base.vectors import as_points
from sfm_predictor.inference.intentions.stage import estimate_intentions
from sfm_predictor.inference.plan.stage import make_plans
from sfm_predictor.papers.simulation.scenario import Scenario
from sfm_predictor.papers.simulation.simulator import Simulator
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.tracking.observation import Observation
from sfm_predictor.tracking.person import STRIDES

# eth is left out for its clock, and atc_10h for its one sample a second.
TABLES = (
    "hotel",
    "univ1",
    "univ3",
    "zara1",
    "zara2",
    "zara3",
    "uni_examples",
    "thor1",
    "magni_a",
    "navware13",
)
STEP, BEFORE, AFTER = 0.4, 8, 6
TIMES = STEP * np.arange(BEFORE + AFTER + 1)
NEAR, ALIGNED, WALKING = 2.0, np.cos(np.radians(30)), 0.5
PAPER = {"head-on": "0.43 against 1.10", "overtaking": "0.58 against 1.08"}


def _on_a_grid(path: Path) -> Floats:
    """Positions as [person, step], NaN where absent."""
    rows = np.loadtxt(path, delimiter=",", skiprows=1)
    steps = (rows[:, 0] - rows[:, 0].min()) / STEP
    on_step = np.abs(steps - steps.round()) < 0.01
    people = np.unique(rows[on_step, 1], return_inverse=True)[1]
    grid = np.full((people.max() + 1, int(steps.max()) + 2, 2), np.nan)
    grid[people, steps[on_step].round().astype(int)] = rows[on_step, 2:]
    return grid


def find_encounters(grid: Floats) -> Iterator[tuple[str, Floats, Floats]]:
    """The kind, the walker's path and the other's, by the rule in README.md."""
    for step in range(BEFORE, grid.shape[1] - AFTER):
        paths = grid[np.isfinite(grid[:, step, 0]), step - BEFORE : step + AFTER + 1]
        moves = paths[:, -1] - paths[:, 0]
        walking = norm(moves) > WALKING * TIMES[-1]
        for i in np.flatnonzero(walking):
            gaps = np.nan_to_num(norm(paths - paths[i]), nan=np.inf)
            gaps[i] = np.inf
            j = gaps[:, BEFORE].argmin()
            others = np.delete(gaps, j, axis=0)
            if not walking[j] or gaps[j].argmin() != BEFORE or gaps[j, BEFORE] > NEAR:
                continue
            if others.size and others.min() < gaps[j, BEFORE]:
                continue
            along = moves[i] / norm(moves[i])
            cosine = along @ moves[j] / norm(moves[j])
            lead = (paths[j] - paths[i]) @ along
            if lead[0] > 1 and lead[-1] < 0 and abs(cosine) > ALIGNED:
                yield "head-on" if cosine < 0 else "overtaking", paths[i], paths[j]


def _speed_and_goal(walker: Floats) -> tuple[float, Floats]:
    speed = float(norm(np.diff(walker, axis=0)).sum() / TIMES[-1])
    # Half a metre past the last point, since a simulated walker leaves that far short of the goal.
    return speed, walker[-1] + 0.5 * (walker[-1] - walker[0]) / norm(walker[-1] - walker[0])


def error_of(model: str, walker: Floats, other: Floats) -> float:
    speed, goal = _speed_and_goal(walker)
    people = [
        {"id": 1, "at": walker[0].tolist(), "to": "goal", "speed": speed},
        {"id": 2, "path": np.column_stack([TIMES, other]).tolist()},
    ]
    content = {
        "model": model,
        "duration": TIMES[-1],
        "destinations": {"goal": goal},
        "people": people,
    }
    simulator = Simulator(Scenario.from_mapping(content))
    simulator.engine.crowd["velocity"][0] = complex(*(walker[1] - walker[0]) / STEP)
    track = tracks_from(simulator.run())[1]
    return float(
        norm(interpolate(track[:, T], track[:, XY], TIMES.clip(0, track[-1, T])) - walker).mean()
    )


def estimated_error(config: Config, walker: Floats, other: Floats) -> float:
    """The same walk to the goal, moved by the intentions that are estimated at every stride."""
    speed, goal = _speed_and_goal(walker)
    pipeline = Pipeline(config, Scene())
    model = pipeline.model
    starts = np.array([walker[0], other[0]])
    velocities = np.array([walker[1], other[1]]) / STEP - starts / STEP
    for t in STEP * np.arange(-STRIDES, 0):  # both arrive at their first velocity
        pipeline.observe(Observation.of(t, [0, 1], starts + t * velocities))
    path, velocity, kept = [walker[0]], velocities[0], np.exp(-STEP / model.constants.relaxation)
    for step, t in enumerate(TIMES[:-1]):
        pipeline.observe(Observation.of(t, [0, 1], [path[-1], other[step]]))
        context = pipeline.context(pipeline.tracker.visible())
        intentions = estimate_intentions(model, context, make_plans(model, context))
        to_goal = goal - path[-1]
        desired = to_goal * min(speed / (norm(to_goal) + 1e-9), 1 / STEP)
        # Like the papers' terms, these are added to the desired velocity.
        preferred = desired + as_points(intentions.changes[0]).sum(axis=0)
        mean = preferred + (velocity - preferred) * (1 - kept) * model.constants.relaxation / STEP
        velocity = preferred + (velocity - preferred) * kept
        path.append(path[-1] + STEP * mean)
    return float(norm(np.array(path) - walker).mean())


def report(data: Path) -> None:
    train_missing(data)
    errors: dict[str, list[list[float]]] = {kind: [] for kind in PAPER}
    for name in TABLES:
        config = dataclasses.replace(fitted_without(name), constants={"memory": 0})
        for kind, walker, other in find_encounters(_on_a_grid(data / f"tracks/{name}.csv")):
            errors[kind].append(
                [error_of(one, walker, other) for one in ("tamura", "helbing", "constant_velocity")]
                + [estimated_error(config, walker, other)]
            )
    rows = [
        [
            kind,
            len(found),
            *(f"{error:.3f}" for error in np.mean(found, axis=0)),
            f"{ttest_rel(*np.transpose(found)[2:]).pvalue:.1g}",
            PAPER[kind],
        ]
        for kind, found in errors.items()
    ]
    header = [
        "Encounter",
        "Cases",
        "`tamura` (m)",
        "`helbing` (m)",
        "No forces (m)",
        "Estimated intentions (m)",
        "p, paired t-test of the last two",
        "The paper (m)",
    ]
    pages.publish(pages.PAPERS, "encounters", pages.table(header, rows))
