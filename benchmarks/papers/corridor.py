"""An's corridor beside the Jülich experiments, all measured by PedPy in one way."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pedpy

from benchmarks import pages
from benchmarks.papers.runs import T, X, Y, shipped, simulate
from sfm_predictor.base.arrays import Floats

BINS = np.array([0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5])


def diagram(trajectories: Any, x: tuple[float, float], y: tuple[float, float]) -> Floats:
    """Classic density and mean speed in a box, for each frame with somebody in it."""
    area = pedpy.MeasurementArea([(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])])
    speeds = pedpy.compute_individual_speed(
        traj_data=trajectories,
        frame_step=round(0.4 * trajectories.frame_rate),
        speed_calculation=pedpy.SpeedCalculation.BORDER_SINGLE_SIDED,
    )
    speed = pedpy.compute_mean_speed_per_frame(
        traj_data=trajectories, individual_speed=speeds, measurement_area=area
    )
    density = pedpy.compute_classic_density(traj_data=trajectories, measurement_area=area)
    points = np.column_stack([density["density"], speed["speed"]])
    return points[points[:, 0] > 0]


def simulated(model: str, seed: int) -> Floats:
    tracks = simulate(shipped("corridor"), seed, model=model)
    rows = np.vstack(
        [
            np.column_stack([np.full(len(one), int(k)), one[:, T] * 10, one[:, X], one[:, Y]])
            for k, one in tracks.items()
        ]
    )
    rows = rows[rows[:, 1] >= 20]  # everyone starts at rest
    frame = (
        pd.DataFrame(rows, columns=["id", "frame", "x", "y"])
        .round({"frame": 0})
        .astype({"id": int, "frame": int})
    )
    trajectories = pedpy.TrajectoryData(data=frame, frame_rate=10)
    return np.vstack([diagram(trajectories, (x, x + 4), (0, 3)) for x in (1, 6, 11)])


def measured(path: Path, width: float, unit: Any) -> Floats:
    return diagram(
        pedpy.load_trajectory(trajectory_file=path, default_unit=unit), (-2, 2), (0, width)
    )


def report(data: Path) -> None:
    folder, unit = data / "raw/juelich", pedpy.TrajectoryUnit
    series = {
        "`an`": np.vstack([simulated("an", seed) for seed in range(3)]),
        "`helbing`": np.vstack([simulated("helbing", seed) for seed in range(3)]),
        "Jülich, one way": measured(folder / "traj_UNI_CORR_500_01.txt", 5, unit.METER),
        "Jülich, two ways": measured(folder / "bi_corr_400_b_03.txt", 4, unit.CENTIMETER),
    }
    figure, (axes,) = pages.panels(1, 1, 4)
    rows = []
    for name, points in series.items():
        axes.scatter(*points[::3].T, s=5, alpha=0.5, label=name.strip("`"))
        bins = [points[np.digitize(points[:, 0], BINS) == k, 1] for k in range(1, len(BINS))]
        rows.append([name, *(float(one.mean()) if len(one) >= 10 else "" for one in bins)])
    axes.set(
        xlabel="people / m²", ylabel="m/s", title="corridor: speed against density", ylim=(0, 2)
    )
    axes.legend(markerscale=3, ncol=2)
    pages.save(figure, "corridor.png")
    header = ["m/s at people / m² up to", *(f"{edge:g}" for edge in BINS[1:])]
    pages.publish(pages.PAPERS, "corridor", pages.table(header, rows))
