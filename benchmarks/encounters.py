"""What knowing of the robot adds for those about to meet it, and a heading at first sight."""

import dataclasses
import functools
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import pages
from benchmarks.held_out import fitted_without
from benchmarks.public_data import ENCOUNTERS, as_tracked
from sfm_predictor import Config, Predictor, Scene
from sfm_predictor.base.arrays import Bools, Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.evaluation.moments import Protocol, moments_of
from sfm_predictor.evaluation.near_future import Times, judge_forecast
from sfm_predictor.evaluation.rivals import tuned_filter
from sfm_predictor.evaluation.truth import Recorded

AHEAD = 2.0
TIMES = Times.of(np.array([AHEAD]))
# Someone is on course if, at over this many m/s, they would soon pass within this many metres.
WALKING, SOON, PASSING = 0.3, np.arange(0.2, 3.5, 0.1), 1.2
# Seconds of track over which their velocity is read. Younger tracks are not judged.
SEEN_FOR = 0.8


def _on_course(recorded: Recorded, people: Any, stamps: Floats) -> Bools:
    before, now = recorded.positions(people, stamps[:, None] - [SEEN_FOR, 0]).swapaxes(0, 1) @ [
        1,
        1j,
    ]
    velocities = (now - before) / SEEN_FOR
    apart = now[:, None] + velocities[:, None] * SOON - recorded.robot.planned(stamps, SOON)
    return (np.abs(velocities) > WALKING) & (np.abs(apart).min(axis=1) < PASSING)


def figures(data: Path, table: str) -> list[Any]:
    """With no site memory, since the people repeat one walk."""
    constants = {"memory": 0}
    config = dataclasses.replace(fitted_without(table), horizon=3.0, constants=constants)
    recorded, rows = as_tracked(data, table), []
    for moment in moments_of(recorded, config, Protocol()):
        stamps = np.full(len(moment.people), moment.stamp)
        truth = recorded.positions(moment.people, stamps[:, None] + TIMES.ahead)
        told, own, untold = moment.forecast, moment.rows, moment.pipeline.predict()
        errors, ranks = judge_forecast(told, own, truth, TIMES)
        alone, _ = judge_forecast(untold, own, truth, TIMES)
        rows.append((moment.people, stamps, truth, errors[:, -1], alone[:, -1], ranks[:, -1]))
    columns = [*map(np.concatenate, zip(*rows, strict=True))]
    judged = np.isfinite(columns[3]) & (columns[1] - recorded.beginnings(columns[0]) >= SEEN_FOR)
    people, stamps, truth, errors, alone, ranks = (one[judged] for one in columns)
    near = _on_course(recorded, people, stamps)
    lines, _ = tuned_filter(
        recorded, people[near], stamps[near], TIMES.ahead, truth[near], np.r_[-1]
    )
    return [
        int(near.sum()),
        errors[near].mean(),
        errors[near].sum() / alone[near].sum(),
        errors[near].sum() / norm(lines - truth[near])[:, -1].sum(),
        np.mean(ranks[near] < 0.9),
        errors[~near].sum() / alone[~near].sum(),
    ]


def first_sight(data: Path) -> list[float]:
    """Walkers' error with their headings, and with other people's, over that with none."""
    rows = np.loadtxt(data / "robot/argoverse_heading.csv", delimiter=",", skiprows=1)
    _, firsts = np.unique(rows[:, 1], return_index=True)
    tracks = {int(one): rows[rows[:, 1] == one][:, [0, 2, 3]] for one in rows[firsts, 1]}
    known = Recorded("", Scene(), [], tracks)
    truth = known.positions(rows[:, 1].astype(int), rows[:, :1] + AHEAD)[:, 0]
    walkers = [row for row in firsts if norm(truth[row] - rows[row, 2:4]) > AHEAD * WALKING]

    def error(headings: Floats) -> float:
        predictor, guesses = Predictor(Config(horizon=AHEAD)), np.zeros_like(truth)
        for frame in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(rows[:, 0])) + 1):
            ids = rows[frame, 1].astype(int).tolist()
            predictor.observe(rows[frame[0], 0], ids, rows[frame, 2:4], headings=headings[frame])
            forecast = predictor.predict()
            guesses[frame] = forecast.path[[*map(forecast.ids.index, ids)], -1]
        return float(norm(guesses - truth)[walkers].mean())

    given, shuffled = rows[:, 4], np.random.default_rng(0).permutation(rows[:, 4])
    return [len(walkers), *(error(one) / error(np.nan * one) for one in (given, shuffled))]


def publish(data: Path, pool: Any) -> None:
    tables = (*ENCOUNTERS, "citr_cart")
    found = pool.map(functools.partial(figures, data), tables, chunksize=1)
    header = [
        *("", "Forecasts", "Error at 2 s (m)", "÷ that with no robot", "÷ the filter's"),
        *("Inside the 90 % region", "Everyone else's error ÷ that with no robot"),
    ]
    rows = [[name, *values] for name, values in zip(tables, found, strict=True)]
    pages.publish("accuracy.md", "encounters", pages.table(header, rows))
    count, given, shuffled = first_sight(data)
    text = (
        f"For the {count} walkers of argoverse_heading, at their first sighting, a heading takes "
        f"the error at 2 s\nto {given:.2f} of that with none. With the headings shuffled it is "
        f"{shuffled:.2f}."
    )
    pages.publish("accuracy.md", "first_sight", text)
