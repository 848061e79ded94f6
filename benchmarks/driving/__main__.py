"""Drives real Nav2 among people, and rewrites docs/driving.md's tables and the animation."""

import logging
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks import pages
from benchmarks.driving import stack, tables
from benchmarks.driving.crowds import Marching
from benchmarks.driving.cycle import cycle_times
from benchmarks.driving.drive import CRITIC, GRIDS, WATCHING, watch
from benchmarks.driving.film import save_film
from benchmarks.driving.places import TABLES, UNSEEN, crowd_of
from benchmarks.driving.robots import DWB, FAST, LONG, MPPI, PURSUIT, SLOW, Platform
from benchmarks.driving.rows import Row, drive_all, drive_once
from benchmarks.driving.tables import GUARDED, KALMAN, LASER, STOCK, TRUTH, UNGUARDED
from benchmarks.held_out import train_missing
from benchmarks.public_data import data_folder
from sfm_predictor.guard.chassis import Brakes
from sfm_predictor.ros.round_trip import keep_dds_local

SEEDS, EMPTY_SEEDS, FILMED = range(160), range(4), 0
USUAL = [Platform(speed, controller=one) for one in (MPPI, PURSUIT, DWB) for speed in (SLOW, FAST)]
HARDER = [
    Platform(FAST, polygon=LONG),
    Platform(FAST, controller=PURSUIT, lag=0.15, brakes=Brakes()),
]
# The drives so far, from which a run that was interrupted goes on.
UNFINISHED = Path(__file__).parents[2] / "out/driving.jsonl"


def rows_of(platform: Platform) -> dict[str, Row]:
    ours = Row(CRITIC if platform.controller == MPPI else GRIDS, "ours", True, platform)
    rows = {STOCK: Row(platform=platform), UNGUARDED: ours._replace(guarded=False), GUARDED: ours}
    if platform in USUAL:
        rows |= {LASER: ours._replace(source="laser"), KALMAN: ours._replace(source="kalman")}
    if platform == Platform():
        rows[TRUTH] = ours._replace(source="truth")
    return rows


def publish_tables(program: Path, data: Path) -> None:
    robots = {one.name: rows_of(one) for one in USUAL + HARDER}
    every = [row for rows in robots.values() for row in rows.values()]
    found = iter(drive_all(program, data, every, SEEDS, UNFINISHED))
    results = {robot: {name: next(found) for name in rows} for robot, rows in robots.items()}
    pages.publish("driving.md", "ratios", tables.comparisons(results))
    pages.publish("driving.md", "measures", tables.all_measures(results))
    UNFINISHED.unlink()


def publish_film(program: Path, data: Path) -> None:
    crowd, rows = crowd_of(data, FILMED, WATCHING), rows_of(Platform())
    past, shown = watch(crowd), {"Stock Nav2": rows[STOCK], "With the recipe": rows[GUARDED]}
    films = {title: drive_once(program, row, crowd, past, FILMED) for title, row in shown.items()}
    save_film(films, crowd.walls, pages.DOCS / "images/driving.gif")


def publish_costs(program: Path) -> None:
    from benchmarks.driving.delay import guard_delays  # which needs rclpy

    nobody = Marching([], [], 0)
    past, times = watch(nobody, 5), {UNGUARDED: 0.0, GUARDED: 0.0}
    for rows in map(rows_of, USUAL):
        for name in times:
            drives = (drive_once(program, rows[name], nobody, past, one) for one in EMPTY_SEEDS)
            times[name] += sum(one.measures.duration for one in drives)
    (alone, among), delays = cycle_times(program), np.percentile(guard_delays(), [50, 99]) * 1000
    text = (
        f"With nobody about but the tracker's false tracks, the guard changes a drive's time by "
        f"{times[GUARDED] / times[UNGUARDED] - 1:+.1%}. Among 20 people within 5 m, a command's "
        f"way to the guard and back takes {delays[0]:.1f} ms, and {delays[1]:.1f} ms at the 99th "
        f"percentile. The critic then takes MPPI's median cycle from {1000 * alone:.1f} to "
        f"{1000 * among:.1f} ms."
    )
    pages.publish("driving.md", "costs", text)


def main() -> None:
    data = data_folder(__doc__)
    if missing := stack.missing():
        sys.exit(f"error: source a ROS workspace that has {' and '.join(missing)}")
    logging.getLogger("sfm_predictor").setLevel(logging.ERROR)  # the recipe advises on each drive
    train_missing(data, [TABLES[place] for place in UNSEEN if TABLES.get(place)])
    with tempfile.TemporaryDirectory() as folder:
        program = stack.build(Path(folder))
        publish_tables(program, data)
        keep_dds_local()  # only now, or the workers would inherit one domain
        publish_film(program, data)
        publish_costs(program)


if __name__ == "__main__":
    main()
