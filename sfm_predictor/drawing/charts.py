"""A comparison as a picture: the errors, whether the regions hold, and the worst forecasts."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.drawing.lettering import lettered
from sfm_predictor.drawing.page import Page, set_title
from sfm_predictor.drawing.pictures import draw_still, view_of
from sfm_predictor.drawing.stills import TRAIL_TIME, Backdrop, Still
from sfm_predictor.evaluation.comparison import FILTER, LINE, UNMOVED, Comparison
from sfm_predictor.evaluation.metrics import Miss
from sfm_predictor.messages.outgoing.colours import COLOURS, Palette

_RIVALS = {
    FILTER: {"color": "0.2", "linestyle": "--"},
    LINE: {"color": "0.55", "linestyle": ":"},
    UNMOVED: {"color": "0.55", "linestyle": "-."},
}
WORST_SHAPE = 0.7


def save_comparison(comparison: Comparison, paths: Sequence[Path]) -> None:
    if not paths:
        return
    times, *_, worst = next(iter(comparison.scores.values()))
    page, stills = Page(12), [*map(_still_of, worst)]
    _draw_curves(comparison, page.add_row(3, 0.8, labelled=True))
    panels = page.add_views([view_of([still]) for still in stills], 2, WORST_SHAPE)
    for axes, miss, still in zip(panels, worst, stills, strict=True):
        draw_still(axes, still, Palette(), "")
        for label in axes.texts:  # a bystander's, at the edge, would cover the title
            label.set(clip_on=True, clip_box=axes.bbox)
        missed = f"{miss.error:.1f} m off after {times.ahead[times.near[-1]]:g} s"
        set_title(axes, f"Worst: {missed} ({miss.recorded.name}, at {still.time:.1f} s)", 11)
    page.save(paths)


def _draw_curves(comparison: Comparison, panels: list[Any]) -> None:
    (errors, standing, honesty), times, shares = panels, comparison.times, np.linspace(0, 1, 21)
    kinds = {errors: comparison.walkers, standing: comparison.standing()}
    for n, (name, samples) in enumerate(comparison.samples.items()):
        style = _RIVALS.get(name, {"color": COLOURS[n % len(COLOURS)], "linewidth": 2})
        for axes, kind in kinds.items():
            axes.plot(times.ahead, np.ma.masked_invalid(kind[name].errors).mean(axis=0), **style)
        if (ranks := samples.ranks[np.isfinite(samples.ranks)]).size:
            honesty.plot(shares, [np.mean(ranks <= share) for share in shares], **style)
    legend = errors.legend(errors.get_lines(), ["?"] * len(comparison.samples))
    for text, name in zip(legend.get_texts(), comparison.samples, strict=True):
        words, font = lettered(name, 8)
        text.set(text=words, fontproperties=font)
    for axes in kinds:
        axes.set(xlabel="seconds ahead", ylabel="mean error (m)", xlim=(0, times.ahead[-1]), ylim=0)
    honesty.plot([0, 1], [0, 1], color="0.8", linewidth=1, zorder=0, label="ideal")
    honesty.set(xlabel="probability of a region", ylabel="share of people inside it")
    honesty.legend()
    set_title(errors, "How far off it is for walkers")
    set_title(standing, "For those who stand or turn back")
    set_title(honesty, "Whether its uncertainty is right")


def _still_of(miss: Miss) -> Still:
    recorded, forecast, stamp = miss.recorded, miss.forecast, miss.forecast.stamp

    def walked(person: Any, since: float, until: float) -> list[Floats]:
        track = recorded.tracks.get(person, np.zeros((0, 3)))
        return list(track[(since <= track[:, 0]) & (track[:, 0] <= until + 1e-3), 1:])

    now, later = recorded.robot.planned(np.array([stamp]), np.arange(2.0))[0]
    focus = forecast.ids[miss.row]
    return Still(
        time=stamp - recorded.observations[0].stamp,
        positions=dict(zip(forecast.ids, forecast.positions, strict=True)),
        trails={one: walked(one, stamp - TRAIL_TIME, stamp) for one in forecast.ids},
        forecast=forecast,
        backdrop=Backdrop(recorded.scene, Pose2D()),
        robot=None if np.isnan(now) else Pose2D(now.real, now.imag, float(np.angle(later - now))),
        futures={focus: walked(miss.person, stamp, stamp + forecast.times[-1])},
        names=recorded.labels,
        focus=focus,
    )
