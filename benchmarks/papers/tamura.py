"""Tamura et al.: passing, overtaking, the bottleneck and frustration."""

import itertools
from typing import NamedTuple

import numpy as np

from benchmarks import pages
from benchmarks.papers.runs import BEHAVIOUR, XY, T, Tracks, X, Y, shipped, simulate
from sfm_predictor.drawing.marks import draw_scene
from sfm_predictor.drawing.page import frame_view
from sfm_predictor.forecast import FOLLOW, INTENTIONS
from sfm_predictor.scene.scene import Scene


class Encounter(NamedTuple):
    swerves_at: float  # the gap between the two when the walker is first 0.1 m off the line
    closest: float
    hardest_push: float  # the largest acceleration after setting off
    passes_at: float  # the walker's x
    behaviours: list[str]
    follows_for: float


def encounter(tracks: Tracks) -> Encounter:
    shared = min(len(tracks[1]), len(tracks[2]))
    walker, other = tracks[1][:shared], tracks[2][:shared]
    gaps = np.linalg.norm(walker[:, XY] - other[:, XY], axis=1)
    under_way = walker[walker[:, T] > 1.5, XY]
    off_line, ahead = np.abs(walker[:, Y]) > 0.1, walker[:, X] > other[:, X]
    return Encounter(
        swerves_at=float(gaps[off_line.argmax()]) if off_line.any() else 0.0,
        closest=float(gaps.min()),
        hardest_push=float(np.linalg.norm(np.diff(under_way, 2, axis=0), axis=1).max() / 0.1**2),
        passes_at=float(walker[ahead.argmax(), X]) if ahead.any() else np.inf,
        behaviours=[INTENTIONS[int(k)] for k, _ in itertools.groupby(walker[1:, BEHAVIOUR])],
        follows_for=float((walker[:, BEHAVIOUR] == FOLLOW).sum() * 0.1),
    )


def report() -> None:
    figure, axes = pages.panels(2, 2, 4.6)
    rows = []
    for name, panel in zip(("passing", "overtaking", "bottleneck", "following"), axes, strict=True):
        content = shipped(name)
        for model, colour in (("helbing", "tab:orange"), ("tamura", "tab:blue")):
            tracks = simulate(content, model=model)
            one = encounter(tracks)
            behaviours = ", ".join(one.behaviours)
            rows.append([f"`{name}`", f"`{model}`", *one[:4], one.follows_for, behaviours])
            panel.plot(*tracks[1][:, XY].T, ".-", markevery=10, color=colour, label=model)
        panel.plot(*tracks[2][:, XY].T, ":", color="0.3", label="the other person")
        frame_view(panel, np.array([-1, -2.6]), np.array([tracks[1][-1, X] + 2, 1.6]))
        draw_scene(panel, Scene(walls=content.get("walls", ())))
        panel.set(title=name, aspect="auto", xlabel="m (a dot each second)")
    axes[0].legend(loc="upper left", ncol=3, fontsize=8)
    pages.save(figure, "tamura.png")
    header = ["Scenario", "Model", "Gap at the swerve (m)", "Closest (m)", "Hardest push (m/s²)"]
    header += ["Passes at x (m)", "Follows for (s)", "Behaviour"]
    pages.publish(pages.PAPERS, "tamura", pages.table(header, rows))
