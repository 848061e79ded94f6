"""An et al.: the single exit, the metro door and the run time."""

import time
from typing import Any

import numpy as np

from benchmarks import pages
from benchmarks.papers.runs import GOAL, SPEED, XY, T, Tracks, X, Y, shipped, simulate
from sfm_predictor.base.arrays import Floats
from sfm_predictor.drawing.marks import draw_scene
from sfm_predictor.drawing.page import frame_view
from sfm_predictor.papers.simulation.scenario import Scenario
from sfm_predictor.papers.simulation.simulator import Simulator
from sfm_predictor.scene.scene import Scene

# People: density and speed, from the paper's Table II.
TABLE_II = {20: (0.495, 0.589), 40: (1.332, 0.478), 80: (2.620, 0.299), 100: (2.946, 0.253)}
# The paper's measuring area is in a lost figure. Ours is this square, just inside the exit.
AREA_SIDE, EXIT_X = 3.0, 10.0
ALL_ROUND: dict[str, float] = {
    "view_angle": 180,
    "wall_view_angle": 180,
    "reach": 20,
    "wall_reach": 20,
}


def leave_room(count: int, seed: int = 0, **changes: Any) -> Tracks:
    content = shipped("single_exit")
    content["crowds"][0]["count"] = count
    return simulate(content, seed, **changes)


def at_the_exit(tracks: Tracks) -> tuple[Floats, Floats]:
    """Density and mean speed in the measuring area, at each tick of the first 20 s."""
    rows = np.vstack(list(tracks.values()))
    inside = (np.abs(rows[:, Y]) < AREA_SIDE / 2) & (
        np.abs(rows[:, X] - EXIT_X + AREA_SIDE / 2) < AREA_SIDE / 2
    )
    ticks = (rows[inside, T] * 10).round().astype(int)
    counts = np.bincount(ticks, minlength=201)[:201]
    speeds = np.bincount(ticks, rows[inside, SPEED], minlength=201)[:201]
    return counts / AREA_SIDE**2, speeds / np.where(counts, counts, np.nan)


def snapshot(tracks: Tracks, at: float) -> Floats:
    return np.array([track[round(at * 10), XY] for track in tracks.values() if track[-1, T] >= at])


def exchange(count: int, seed: int = 0, **changes: Any) -> tuple[float, float, float]:
    """When the last person is off the train, the first is on it, and the last is on it."""
    content = shipped("metro")
    for crowd, share in zip(
        content["crowds"], (count, count // 2, count - count // 2), strict=True
    ):
        crowd["count"] = share
    tracks = simulate(content, seed, **changes).values()
    off = [one[one[:, Y] > -0.3, T].max() for one in tracks if one[0, GOAL] == 0]
    on = [one[one[:, Y] < 0, T].max() for one in tracks if one[0, GOAL] == 1]
    return max(off), min(on), max(on)


def step_time(count: int, constants: dict[str, float]) -> float:
    """Milliseconds for a step of 0.01 s, at one person to the square metre."""
    crowd = {"count": count, "area": [0, 0, count**0.5, count**0.5], "to": "far"}
    content = {"model": "an", "duration": 2, "destinations": {"far": [1e4, 0]}, "crowds": [crowd]}
    ticks = Simulator(Scenario.from_mapping(content | {"constants": constants})).run()
    next(ticks)
    began = time.perf_counter()
    done = sum(1 for _ in ticks)
    return (time.perf_counter() - began) * 100 / done


def report() -> None:
    figure, (arch, waves, metro, cost) = pages.panels(2, 2, 7.5)
    rows = []
    for count, paper in TABLE_II.items():
        row: list[object] = [count]
        for model in ("an", "helbing"):
            runs = np.array(
                [
                    at_the_exit(leave_room(count, seed, model=model, duration=20))
                    for seed in range(5)
                ]
            )
            row += [float(np.nanmean(runs[:, 0])), float(np.nanmean(runs[:, 1]))]
            if model == "an":
                waves.plot(np.arange(201) / 10, runs[0, 1], label=f"{count} people")
                row += paper
        rows.append([row[index] for index in (0, 1, 3, 5, 2, 4, 6)])
    waves.set(title="single_exit: speed at the exit", xlabel="s", ylabel="m/s")
    header = [
        "People",
        "Density, `an`",
        "The paper",
        "`helbing`",
        "Speed, `an`",
        "The paper",
        "`helbing`",
    ]
    pages.publish(pages.PAPERS, "single_exit", pages.table(header, rows))
    began = time.perf_counter()
    tracks = leave_room(100)
    pace = max(track[-1, T] for track in tracks.values()) / (time.perf_counter() - began)
    frame_view(arch, np.array([-0.5, -5.5]), np.array([14, 5.5]))
    draw_scene(arch, Scene(walls=shipped("single_exit")["walls"]))
    arch.scatter(*snapshot(tracks, 25).T, s=60)
    arch.set_title("single_exit: 100 people after 25 s")

    counts = range(2, 41, 2)
    variants: dict[str, dict[str, Any]] = {
        "an": {},
        "all-round": {"constants": ALL_ROUND},
        "helbing": {"model": "helbing"},
    }
    times = {
        name: [exchange(count, count, **changes)[2] for count in counts]
        for name, changes in variants.items()
    }
    for name, series in times.items():
        metro.plot(counts, series, "o-", label=name)
    metro.set(title="metro: time to alight and board", xlabel="people each way", ylabel="s")

    sizes = (50, 100, 200, 400, 800, 1600)
    ours, naive = ([step_time(n, one) for n in sizes] for one in ({}, ALL_ROUND))
    cost.loglog(sizes, ours, "o-", label="an")
    cost.loglog(sizes, naive, "o-", label="all-round, within 20 m")
    cost.set(title="Run time", xlabel="people", ylabel="ms a step")
    for panel in (waves, metro, cost):
        panel.legend(fontsize=8)
    pages.save(figure, "an.png")
    rows = [
        [
            "Metro time for 2, 20 and 40 people each way (s)",
            ", ".join(f"{times['an'][k]:.0f}" for k in (0, 9, 19)),
            "rises with the count",
        ],
        [
            "Its correlation with the all-round model",
            f"{np.corrcoef(times['an'], times['all-round'])[0, 1]:.3f}",
            "0.907",
        ],
        [
            "Its ratio to the all-round model",
            float(np.sum(times["an"]) / np.sum(times["all-round"])),
            "above 1",
        ],
        [
            "Exponent of run time, 200 to 1,600 people",
            float(np.polyfit(np.log(sizes[2:]), np.log(ours[2:]), 1)[0]),
            "1",
        ],
        ["`single_exit` with 100 people, times real time", f"{pace:.0f}", ""],
    ]
    pages.publish(pages.PAPERS, "an", pages.table(["Measure", "Ours", "The paper"], rows))
