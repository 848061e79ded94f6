"""Drives real Nav2 among people, and rewrites the tables and the animation in docs/planners.md."""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks import pages
from benchmarks.driving import reaction, stack
from benchmarks.driving.cycle import cycle_times
from benchmarks.driving.drive import CRITIC, GRIDS
from benchmarks.driving.film import save_film
from benchmarks.driving.rows import (
    LAYOUTS,
    STOCK_NAV2,
    TABLES,
    WITH_CRITIC,
    WITH_GRIDS,
    Drives,
    Row,
    place_of,
)
from benchmarks.held_out import train_missing
from benchmarks.public_data import data_folder
from sfm_predictor.base.arrays import Floats
from sfm_predictor.settings.nav2_recipe import CRITIC_LIMITS

# The critic, the recipes and the filter were tuned on seeds from 1000.
SEEDS = range(104)
FILMED = 0
STOCK, OURS, KALMAN = "Nothing of ours", "**The critic**", "The critic, on a Kalman filter"
ROWS = {
    STOCK: STOCK_NAV2,
    "**The grids**": WITH_GRIDS,
    "The grids, `model: constant_velocity`": Row(GRIDS, "constant_velocity"),
    "The grids, given the true future": Row(GRIDS, "truth"),
    OURS: WITH_CRITIC,
    KALMAN: Row(CRITIC, "kalman", acceleration_noise=0.07),
    "The critic, given the true future": Row(CRITIC, "truth"),
    "The critic's MPPI values, with no forecast": Row(
        controller={name: least or most for name, (least, most) in CRITIC_LIMITS.items()}
    ),
}
CONTACTS, DURATION, MISSED = range(3)


def change(new: Floats, old: Floats) -> str:
    """Of the mean, with its 95 % interval over bootstrap draws of the same seeds for both."""
    draws = np.random.default_rng(0).integers(len(new), size=(4000, len(new)))
    low, high = np.percentile(new[draws].sum(axis=1) / old[draws].sum(axis=1) - 1, [2.5, 97.5])
    return f"{new.sum() / old.sum() - 1:+.0%} ({low:+.0%} to {high:+.0%})"


def overall(results: dict[str, Floats]) -> str:
    def against(name: str, other: str, column: int) -> str:
        return "" if name == other else change(results[name][:, column], results[other][:, column])

    rows = [
        [
            name,
            one[:, CONTACTS].mean(),
            against(name, STOCK, CONTACTS),
            f"{one[:, DURATION].mean():.1f}",
            against(name, STOCK, DURATION),
            int(one[:, MISSED].sum()),
        ]
        for name, one in results.items()
    ]
    header = ["Nav2 with", "Contacts a run", "Change", "Time to goal (s)", "Change", "Goals missed"]
    return (
        f"{pages.table(header, rows)}\n\nWith the critic, our forecast against the filter's: "
        f"contacts {against(OURS, KALMAN, CONTACTS)}, time {against(OURS, KALMAN, DURATION)}."
    )


def by_place(results: dict[str, Floats]) -> str:
    places = np.array([place_of(seed) for seed in SEEDS])
    rows = [
        [
            name,
            *(
                "{:.1f} in {:.0f} s".format(*results[name][places == place].mean(axis=0))
                for place in (*TABLES, *LAYOUTS)
            ),
        ]
        for name in results
        if name == STOCK or name.startswith("**")
    ]
    return pages.table(["Contacts a run, and time", *TABLES, *LAYOUTS], rows)


def main() -> None:
    data = data_folder(__doc__)
    if missing := stack.missing():
        sys.exit(f"error: source a ROS workspace that has {' and '.join(missing)}")
    train_missing(data)
    with tempfile.TemporaryDirectory() as folder:
        program = stack.build(Path(folder))
        drives, results = Drives(program, data), {}
        for name, row in ROWS.items():
            results[name] = np.array([one[:3] for one in drives(row, SEEDS)], float)
            print(name, results[name].mean(axis=0).round(2), flush=True)
        pages.publish("planners.md", "driving", overall(results))
        pages.publish("planners.md", "places", by_place(results))
        films = {
            title: drives(row, [FILMED], filming=True)[0]
            for title, row in (("Stock Nav2", STOCK_NAV2), ("With the critic", WITH_CRITIC))
        }
        save_film(films, pages.DOCS / "images/driving.gif")
        alone, among = cycle_times(program)
    pages.publish(
        "planners.md",
        "cycle",
        f"Among 20 people within 5 m, the critic takes MPPI's median cycle from {1000 * alone:.2f} "
        f"to {1000 * among:.2f} ms, which is {among / alone - 1:.0%} more.",
    )
    reaction.report(data)


if __name__ == "__main__":
    main()
