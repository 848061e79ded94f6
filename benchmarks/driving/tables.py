"""The drives' measures, as tables."""

from collections.abc import Sequence

import numpy as np

from benchmarks import pages
from benchmarks.driving.measures import Measures
from benchmarks.driving.places import TABLES, place_of
from sfm_predictor.base.arrays import Floats

Rows = dict[str, Floats]  # seeds, `Measures`
Results = dict[str, Rows]  # by robot
CONTACTS, APPROACHING, DURATION, MISSED = range(4)
HEADINGS = {
    "contacts": "Contacts",
    "approaching": "While approaching",
    "duration": "Time (s)",
    "missed": "Goals missed",
    "least_gap": "Least gap (m)",
    "intruding": "In personal space (s)",
    "stopped": "Stopped (s)",
    "jerk": "Jerk (m/s³)",
    "delay": "People's delay (s)",
}


def ratio(new: Floats, old: Floats) -> str:
    """Of the means, with its 95 % interval over bootstrap draws of the same seeds for both."""
    draws = np.random.default_rng(0).integers(len(new), size=(4000, len(new)))
    low, high = np.percentile(new[draws].sum(axis=1) / old[draws].sum(axis=1), [2.5, 97.5])
    return f"{new.sum() / old.sum():.2f} ({low:.2f} to {high:.2f})"


def _by_robot(header: Sequence[str], cells: dict[str, dict[str, list[object]]]) -> str:
    lines: list[list[object]] = []
    for robot, rows in cells.items():
        lines.append([f"**{robot}**", *[""] * len(header)])
        lines += [[name, *row] for name, row in rows.items()]
    return pages.table(["", *header], lines)


def all_measures(results: Results) -> str:
    def cells(drives: Floats) -> list[object]:
        means = np.nanmean(drives, axis=0).tolist()
        means[DURATION], means[MISSED] = f"{means[DURATION]:.1f}", int(drives[:, MISSED].sum())
        return means

    found = {robot: {n: cells(one) for n, one in rows.items()} for robot, rows in results.items()}
    return _by_robot([HEADINGS[name] for name in Measures._fields], found)


def comparisons(results: Results, pairs: Sequence[tuple[str, str]]) -> str:
    """For each pair of rows that a robot has."""
    columns = CONTACTS, APPROACHING, DURATION
    found: dict[str, dict[str, list[object]]] = {
        robot: {
            f"{new} ÷ {old}": [ratio(rows[new][:, k], rows[old][:, k]) for k in columns]
            for new, old in pairs
            if new in rows and old in rows
        }
        for robot, rows in results.items()
    }
    return _by_robot(["Contacts", "While approaching", "Time"], found)


def by_kind_of_place(*parts: tuple[str, Sequence[int], Results]) -> str:
    """Contacts and time, for the robots of the last part."""
    header = [f"{title}: {people}" for title, _, _ in parts for people in ("replayed", "reacting")]
    found = {
        robot: {name: list[object]() for _, _, results in parts for name in results[robot]}
        for robot in parts[-1][2]
    }
    for _, seeds, results in parts:
        replayed = np.array([place_of(seed) in TABLES for seed in seeds])
        for robot, rows in found.items():
            for name, cells in rows.items():
                drives = results[robot].get(name)
                cells += [
                    "" if drives is None else _contacts_in_time(drives[which])
                    for which in (replayed, ~replayed)
                ]
    return _by_robot(header, found)


def _contacts_in_time(drives: Floats) -> str:
    return f"{drives[:, CONTACTS].mean():.2f} in {drives[:, DURATION].mean():.1f} s"
