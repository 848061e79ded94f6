"""Nishida et al.: who follows the few who take the wrong exit."""

from typing import Any

import numpy as np

from benchmarks import pages
from benchmarks.papers.runs import XY, Tracks, Y, shipped, simulate
from sfm_predictor.drawing.marks import draw_scene
from sfm_predictor.drawing.page import frame_view
from sfm_predictor.scene.scene import Scene

FRIEND = 3
LOWER_CROWD, UPPER_CROWD = range(10, 32), range(32, 72)
SEEDS = range(10)


def went_right(tracks: Tracks, people: range | list[int]) -> float:
    """The share who left by the right exit, which in both corridors is the lower one."""
    ends = np.array([tracks[person][-1, Y] for person in people])
    return float(np.mean(ends < np.where(ends > 10, 20, 0)))


def upper_crowd_share(confidence: float, seed: int, **changes: Any) -> float:
    content = shipped("herding")
    content["crowds"][-1]["confidence"] = {"right_2": confidence, "wrong_2": 1 - confidence}
    return went_right(simulate(content, seed, **changes), UPPER_CROWD)


def report() -> None:
    figure, (left, right) = pages.panels(1, 2, 5.2)
    content = shipped("herding")
    unmatched = shipped("herding")
    del unmatched["people"][FRIEND - 1]["friends"]
    runs = [simulate(content, seed) for seed in SEEDS]
    for track in runs[0].values():
        wrong = not went_right({0: track}, [0])
        left.plot(*track[:, XY].T, color="tab:red" if wrong else "tab:blue", linewidth=0.7)
    frame_view(left, np.array([-15, -8]), np.array([14, 29]))
    draw_scene(left, Scene(walls=content["walls"], destinations=content["destinations"]))
    left.set_title("herding: red takes the wrong exit")

    confidences = np.unique(np.r_[np.linspace(0, 1, 11), np.arange(0.44, 0.67, 0.02)].round(2))
    shares = np.mean([[upper_crowd_share(x, seed) for x in confidences] for seed in SEEDS[:5]], 0)
    unswayed = [upper_crowd_share(x, 0, model="helbing") for x in confidences]
    above = int(np.argmax(shares >= 0.5))
    tipping = np.interp(0.5, shares[above - 1 : above + 1], confidences[above - 1 : above + 1])
    right.plot(confidences, shares, "o-", label="nishida")
    right.plot(
        confidences,
        unswayed,
        color="tab:orange",
        drawstyle="steps-post",
        label="helbing: own confidence only",
    )
    right.axvline(0.48, color="0.3", linestyle=":", label="the paper's tipping point")
    right.set(
        xlabel="confidence in the right exit", ylabel="share who take it", title="The upper crowd"
    )
    right.legend(loc="upper left", fontsize=8)
    pages.save(figure, "nishida.png")

    def share(runs: list[Tracks], people: range | list[int]) -> str:
        return f"{np.mean([went_right(tracks, people) for tracks in runs]):.0%}"

    alone = [simulate(unmatched, seed) for seed in SEEDS]
    rows: list[list[object]] = [
        [
            "Right exit, mistaken people inside the crowd",
            share(runs, LOWER_CROWD),
            "the flow is unchanged",
        ],
        [
            "Right exit, mistaken people at the front",
            share(runs, UPPER_CROWD),
            "almost all follow them",
        ],
        [
            "Right exit, the friend of a mistaken person",
            share(runs, [FRIEND]),
            "follows the friend",
        ],
        ["Right exit, the same person as a stranger", share(alone, [FRIEND]), ""],
        ["Tipping point", float(tipping), "0.48"],
    ]
    pages.publish(pages.PAPERS, "nishida", pages.table(["Measure", "Ours", "The paper"], rows))
