"""Checks `robot_reaction` on NavWareSet, where five people cross a room with a robot in it."""

import dataclasses
from pathlib import Path

import numpy as np

from benchmarks import pages
from benchmarks.held_out import file_of
from sfm_predictor import Config, Predictor

REACTIONS = (0.0, 0.5, 1.0, 2.0, 4.0)
AHEAD = 4 * np.arange(13)  # rows, at 10 Hz


def report(data: Path) -> None:
    rows = np.loadtxt(data / "raw/other/13_robot_and_participants.csv", delimiter=",", skiprows=1)
    times, robot, people = (
        (rows[:, 0] - rows[0, 0]) / 1e9,
        rows[:, 1:3],
        rows[:, 4:].reshape(-1, 5, 2),
    )
    values = Config.load(file_of("without_navware13"))
    errors, gaps = [], []
    for reaction in REACTIONS:
        predictor = Predictor(
            dataclasses.replace(values, step=0.4, modes=1, robot_reaction=reaction)
        )
        paths = []
        judged = range(32, len(rows) - AHEAD[-1], 4)
        for row in range(judged[-1] + 1):
            predictor.observe(times[row], range(5), people[row])
            if row in judged:
                paths.append(
                    predictor.predict(np.column_stack([AHEAD / 10, robot[row + AHEAD]])).path
                )
        later = np.add.outer(judged, AHEAD[1:])
        errors.append(np.linalg.norm(paths - people[later].swapaxes(1, 2), axis=-1).mean(axis=-1))
        gaps.append(np.linalg.norm(paths - robot[later][:, None], axis=-1).min(axis=-1))
    # Chosen by the forecast with no reaction, so that the choice does not depend on the truth.
    near = gaps[0] < 1
    true_gaps = np.linalg.norm(people[later] - robot[later][:, :, None], axis=-1).min(axis=1)
    table = [
        [
            f"ADE of the {near.sum()} forecasts that pass within 1 m (m)",
            *(f"{one[near].mean():.3f}" for one in errors),
        ],
        [
            f"Share of them within 0.5 m (truly {np.mean(true_gaps[near] < 0.5):.0%})",
            *(f"{np.mean(one[near] < 0.5):.0%}" for one in gaps),
        ],
    ]
    pages.publish(
        "accuracy.md",
        "reaction",
        pages.table(["`robot_reaction`", *map("{:g}".format, REACTIONS)], table),
    )
