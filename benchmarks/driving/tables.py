"""The drives' measures, as tables."""

from collections.abc import Sequence

import numpy as np

from benchmarks import pages
from benchmarks.driving.measures import Measures
from sfm_predictor.base.arrays import Floats

Rows = dict[str, Floats]  # seeds, `Measures`
Results = dict[str, Rows]  # by robot
STOCK, UNGUARDED, GUARDED = "Stock", "The recipe without the guard", "The recipe"
LASER, KALMAN, TRUTH = "… from the laser alone", "… on a Kalman filter", "… on the true future"
CONTACTS, APPROACHING, FAST, TOUCHED, DURATION, MISSED = range(6)
HEADINGS = {
    "contacts": "Contacts",
    "approaching": "While approaching",
    "fast": "Above 0.3 m/s",
    "touched": "Drives with any",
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
    """Totals of what is counted, and means of the rest."""

    def cells(drives: Floats) -> list[object]:
        found = np.nanmean(drives, axis=0).tolist()
        for column in (CONTACTS, APPROACHING, FAST, TOUCHED, MISSED):
            found[column] = int(drives[:, column].sum())
        found[DURATION] = f"{found[DURATION]:.1f}"
        return found

    found = {robot: {n: cells(one) for n, one in rows.items()} for robot, rows in results.items()}
    return _by_robot([HEADINGS[name] for name in Measures._fields], found)


def comparisons(results: Results) -> str:
    """The recipe over stock, and the time that the guard costs."""
    lines = []
    for robot, rows in results.items():
        ours, stock = rows[GUARDED].T, rows[STOCK].T
        cells = [ratio(ours[k], stock[k]) for k in (APPROACHING, FAST, CONTACTS)]
        laser = ratio(rows[LASER][:, APPROACHING], stock[APPROACHING]) if LASER in rows else ""
        times = (ratio(ours[DURATION], rows[one][:, DURATION]) for one in (STOCK, UNGUARDED))
        lines.append([robot, cells[0], laser, *cells[1:], *times])
    header = "While approaching", "The same, from the laser alone", "Above 0.3 m/s", "All contacts"
    table = pages.table(["", *header, "Time", "Time, over no guard"], lines)
    return f"Each row is of {stock.shape[1]} paired drives.\n\n{table}"
