"""A comparison as a picture: the errors, whether the regions hold, and the worst forecasts."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.drawing import marks
from sfm_predictor.drawing.lettering import lettered
from sfm_predictor.drawing.page import Page, frame_view, set_title
from sfm_predictor.drawing.pictures import draw_still, view_of
from sfm_predictor.drawing.stills import TRAIL_TIME, Backdrop, Still
from sfm_predictor.evaluation.comparison import FILTER, LINE, STILL, Comparison, Miss
from sfm_predictor.messages.outgoing.colours import COLOURS, Palette

_RIVALS = {
    FILTER: {"color": "0.2", "linestyle": "--"},
    LINE: {"color": "0.55", "linestyle": ":"},
    STILL: {"color": "0.55", "linestyle": "-."},
}
WORST_SHAPE = 0.7


def save_comparison(comparison: Comparison, paths: Sequence[Path]) -> None:
    if not paths:
        return
    page, drawn, times = Page(12), [], comparison.times
    _draw_curves(comparison, *page.add_row(3, 0.8, labelled=True))
    for first in range(0, len(comparison.worst), 2):
        row = page.add_row(2, WORST_SHAPE)
        row[1].set_visible(first + 1 < len(comparison.worst))
        for axes, miss in zip(row, comparison.worst[first:], strict=False):
            still = _still_of(miss)
            frame_view(axes, *view_of([still], tallest=WORST_SHAPE, flattest=WORST_SHAPE))
            drawn += draw_still(axes, still, Palette(), learned=False)
            for label in axes.texts:  # a bystander's, at the edge, would cover the title
                label.set(clip_on=True, clip_box=axes.bbox)
            missed = f"{miss.error:.1f} m off after {times.ahead[times.near[-1]]:g} s"
            set_title(axes, f"Worst: {missed} ({miss.recorded.name}, at {still.time:.1f} s)", 11)
    page.finish(marks.legend_for(drawn))
    page.save(paths)


def _draw_curves(comparison: Comparison, errors: Any, standing: Any, honesty: Any) -> None:
    times, shares = comparison.times, np.linspace(0, 1, 21)
    kinds = {errors: comparison.walkers, standing: comparison.standing()}
    for n, (name, samples) in enumerate(comparison.samples.items()):
        style = _RIVALS.get(name, {"color": COLOURS[n % len(COLOURS)], "linewidth": 2})
        for axes, kind in kinds.items():
            axes.plot(times.ahead, np.ma.masked_invalid(kind[name].errors).mean(axis=0), **style)
        if (ranks := samples.ranks[np.isfinite(samples.ranks)]).size:
            honesty.plot(
                shares, np.searchsorted(np.sort(ranks), shares, "right") / ranks.size, **style
            )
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

    def named(person: Any) -> Any:
        return names.get(person, person)

    # As the tracker has them, unless two trackers use the same.
    names: dict[Any, Any] = {one: recorded.labels.get(one, one) for one in forecast.ids}
    if len(set(names.values())) < len(names):
        names = {one: one for one in names}
    now, later = recorded.robot.planned(np.array([stamp]), np.arange(2.0))[0]
    focus = names[forecast.ids[miss.row]]
    return Still(
        time=stamp - recorded.observations[0].stamp,
        positions=dict(zip(names.values(), forecast.positions, strict=True)),
        trails={name: walked(one, stamp - TRAIL_TIME, stamp) for one, name in names.items()},
        forecast=dataclasses.replace(
            forecast, ids=tuple(names.values()), attends_to=tuple(map(named, forecast.attends_to))
        ),
        backdrop=Backdrop(recorded.scene, Pose2D()),
        robot=None if np.isnan(now) else Pose2D(now.real, now.imag, float(np.angle(later - now))),
        futures={focus: walked(miss.person, stamp, stamp + forecast.times[-1])},
        focus=focus,
    )
