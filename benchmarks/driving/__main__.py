"""Drives real Nav2 among people, and rewrites docs/driving.md's tables and the animation."""

import logging
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks import pages
from benchmarks.driving import reaction, stack, tables
from benchmarks.driving.cycle import cycle_times
from benchmarks.driving.drive import CRITIC, GRIDS, WATCHING, watch
from benchmarks.driving.film import save_film
from benchmarks.driving.places import FIRST_TUNED_SEED, crowd_of
from benchmarks.driving.robots import FAST, LARGE, SLOW, Platform
from benchmarks.driving.rows import STOCK_NAV2, WITH_CRITIC, Row, drive_all, drive_once
from benchmarks.held_out import train_missing
from benchmarks.public_data import data_folder
from sfm_predictor.ros.round_trip import keep_dds_local

UNSEEN_SEEDS, TUNED_SEEDS, FILMED = range(160), range(FIRST_TUNED_SEED, FIRST_TUNED_SEED + 48), 0
STOCK, BLIND, KALMAN, TRUTH = "Stock", "No forecast", "Kalman filter", "True future"
OURS, BY_GRIDS, TRUSTING = "Critic", "Grids", "Critic that counts on people's reaction"
PAIRS = (OURS, STOCK), (OURS, BLIND), (OURS, KALMAN), (BY_GRIDS, STOCK), (BY_GRIDS, KALMAN)
SMALL_MPPI = Platform(SLOW), Platform(FAST)
OTHERS = Platform(FAST, LARGE), Platform(FAST, mppi=False), Platform(SLOW, LARGE, mppi=False)


def rows_of(platform: Platform) -> dict[str, Row]:
    recipe = CRITIC if platform.mppi else GRIDS
    rows = {STOCK: Row(), BLIND: Row(CRITIC)} if platform.mppi else {STOCK: Row()}
    rows |= {
        OURS if platform.mppi else BY_GRIDS: Row(recipe, "ours"),
        KALMAN: Row(recipe, "kalman"),
        TRUTH: Row(recipe, "truth"),
    }
    return {name: row._replace(platform=platform) for name, row in rows.items()}


def tuned_rows_of(platform: Platform) -> dict[str, Row]:
    rows = rows_of(platform)
    trusting = rows[OURS]._replace(predictor={"robot_reaction": 0.5})
    return {STOCK: rows[STOCK], OURS: rows[OURS], TRUSTING: trusting}


def _drive(program: Path, data: Path, rows: dict[str, Row], seeds: Sequence[int]) -> tables.Rows:
    return dict(zip(rows, drive_all(program, data, list(rows.values()), seeds), strict=True))


def publish_tables(program: Path, data: Path) -> None:
    unseen = {
        one.name: _drive(program, data, rows_of(one), UNSEEN_SEEDS) for one in SMALL_MPPI + OTHERS
    }
    tuned = {one.name: _drive(program, data, tuned_rows_of(one), TUNED_SEEDS) for one in SMALL_MPPI}
    parts = ("Unseen", UNSEEN_SEEDS, unseen), ("Tuned on", TUNED_SEEDS, tuned)
    pages.publish("driving.md", "ratios", tables.comparisons(unseen, PAIRS))
    pages.publish("driving.md", "measures", tables.all_measures(unseen))
    pages.publish("driving.md", "places", tables.by_kind_of_place(*parts))


def publish_film(program: Path, data: Path) -> None:
    crowd = crowd_of(data, FILMED, WATCHING)
    past, rows = watch(crowd), {"Stock Nav2": STOCK_NAV2, "With the critic": WITH_CRITIC}
    films = {title: drive_once(program, row, crowd, past, FILMED) for title, row in rows.items()}
    save_film(films, crowd.walls, pages.DOCS / "images/driving.gif")


def publish_cycle(program: Path) -> None:
    alone, among = cycle_times(program)
    pages.publish(
        "planners.md",
        "cycle",
        f"Among 20 people within 5 m, the critic takes MPPI's median cycle from {1000 * alone:.2f} "
        f"to {1000 * among:.2f} ms, which is {among / alone - 1:.0%} more.",
    )


def main() -> None:
    data = data_folder(__doc__)
    if missing := stack.missing():
        sys.exit(f"error: source a ROS workspace that has {' and '.join(missing)}")
    logging.getLogger("sfm_predictor").setLevel(logging.ERROR)  # the recipe advises on each drive
    train_missing(data)
    with tempfile.TemporaryDirectory() as folder:
        program = stack.build(Path(folder))
        publish_tables(program, data)
        keep_dds_local()  # only now, or the workers would inherit one domain
        publish_film(program, data)
        publish_cycle(program)
    reaction.report(data)


if __name__ == "__main__":
    main()
