"""Zainuddin and Shuaib: fast walkers change lanes."""

from typing import Any

import numpy as np

from benchmarks import pages
from benchmarks.papers.runs import XY, T, Tracks, X, Y, shipped, simulate
from sfm_predictor.drawing.marks import draw_scene
from sfm_predictor.drawing.page import frame_view
from sfm_predictor.scene.scene import Scene

FAST, BOXED_IN = [1, 2, 3, 4, 5], [6]
SETTLED = 8.0
VARIANTS: dict[str, dict[str, Any]] = {
    "`zainuddin`": {},
    "`zainuddin`, never looking": {"constants": {"excitement_threshold": 1}},
    "`zainuddin`, `lanes: 0`": {"constants": {"lanes": 0}},
    "`helbing`": {"model": "helbing"},
}


def progress(tracks: Tracks, people: list[int]) -> tuple[float, float]:
    """Mean speed along the walkway once they have met the crowd, and mean shift across it."""
    later = [tracks[one][tracks[one][:, T] >= SETTLED] for one in people]
    speeds = [(one[-1, X] - one[0, X]) / (one[-1, T] - one[0, T]) for one in later]
    shifts = [
        abs(np.median(one[:, Y]) - tracks[k][0, Y]) for k, one in zip(people, later, strict=True)
    ]
    return float(np.mean(speeds)), float(np.mean(shifts))


def report() -> None:
    content = shipped("lanes")
    figure, axes = pages.panels(1, 2, 2.6)
    rows = []
    for index, (name, changes) in enumerate(VARIANTS.items()):
        runs = [simulate(content, seed, **changes) for seed in range(5)]
        figures = np.mean([progress(one, FAST) + progress(one, BOXED_IN) for one in runs], axis=0)
        rows.append([name, *figures.tolist()])
        if index in (0, 2):
            panel = axes[index // 2]
            frame_view(panel, np.array([-8, -1]), np.array([45, 21]))
            draw_scene(panel, Scene(walls=content["walls"]))
            panel.scatter(*np.transpose([one[150, XY] for one in runs[0].values()]), s=6, c="0.6")
            for person in FAST + BOXED_IN:
                panel.plot(*runs[0][person][:, XY].T)
            panel.set_title(f"{name.replace('`', '')} (the crowd at 15 s)")
    pages.save(figure, "zainuddin.png")
    header = ["Model", "1 to 5: speed (m/s)", "Shift (m)", "6: speed (m/s)", "Shift (m)"]
    pages.publish(pages.PAPERS, "zainuddin", pages.table(header, rows))
