"""A comparison, in words and in a table."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from sfm_predictor.evaluation.comparison import FILTER, UNMOVED, Comparison
from sfm_predictor.evaluation.metrics import NEAR_ROBOT
from sfm_predictor.evaluation.moments import Protocol
from sfm_predictor.evaluation.near_future import YOUNG, Samples, error_ratio
from sfm_predictor.evaluation.trackers import TrackerTraits
from sfm_predictor.inference.evidence import LEAST_MOVE
from sfm_predictor.settings.config import Config

_WHOLE = {"ade": "ADE", "fde": "FDE", "min_ade": "minADE", "min_fde": "minFDE"}
_CONDUCT = {
    "collisions": "collide",
    "in_wall": "enter a wall",
    "destination": "name the right destination",
}
# Metres. Below this, an error is rounding, and a ratio to it means nothing.
NO_ERROR = 1e-3
# A tracker is said to extrapolate from this share of its readings.
MUCH = 0.1


def tracker_lines(
    name: str, trackers: Sequence[TrackerTraits], repairs: Mapping[str, int]
) -> Iterator[str]:
    def said(what: str, value: float | None, form: str) -> str:
        return f"{what} unknown" if value is None else f"{what} {form.format(value)}"

    yield name
    for one in trackers:
        traits = said("rate", one.rate, "{:.1f} Hz"), said("delay", one.delay, "{:.3f} s")
        topic = f"{one.topic}: " if one.topic else ""
        yield f"  {topic}{', '.join(traits)}, {said('noise', one.noise, '{:.3f} m')}"
        yield (
            f"  tracks: {one.tracks}, of median length {one.track_length:.1f} s; "
            f"{100 * one.short_tracks:.0f} % last under {YOUNG:g} s"
        )
        if one.short_tracks > 0.5:
            yield "  Most tracks are fragments, too short to judge a forecast by."
        if one.fixed > 0.5 and one.most_at_once > 1:  # one alone is whom the tracker follows
            yield (
                f"  {one.fixed:.0%} of the readings are of tracks that never move "
                f"{LEAST_MOVE:g} m: fixed things, or people who only stand."
                "\n  Their small errors say nothing of walkers."
            )
        if one.extrapolated > MUCH:
            yield (
                f"  {one.extrapolated:.0%} of the readings are the tracker's own extrapolations of "
                "someone it had lost.\n  They are not taken as the truth, or learned from."
            )
    yield "  repaired: " + (", ".join(f"{what} {n}" for what, n in repairs.items()) or "nothing")


def table_lines(
    comparisons: Mapping[str, Comparison], configs: Mapping[str, Config]
) -> Iterator[str]:
    """The last comparison is the one that the verdicts are of."""
    *_, last = comparisons.values()
    times, figures = last.times, last.figures()
    ahead = [f"{one:g}" for one in times.ahead[times.reported]]
    yield from _verdicts(last, last.walkers, "On walkers")
    yield from _verdicts(last, last.samples, "On everyone")
    yield ""
    kinds = {
        f"{kind}: error (m) at": {f"{kind}_error_at_{one}": f"{one} s" for one in ahead}
        for kind in ("walking", "standing")
    }
    yield from _table(comparisons, "{name}: {walking:.0%} walking", kinds)
    yield ""
    groups = {
        "everyone: error (m) at": {f"error_at_{one}": f"{one} s" for one in ahead},
        "young": {"young_error": f"{ahead[times.young]} s"},
        "in 90 % region": {f"inside_90_at_{one}": f"{one} s" for one in ahead},
        "whole paths (m)": _WHOLE,
    }
    yield from _table(comparisons, "{name}: {count} forecasts", groups)
    counts = " or ".join(map(str, dict.fromkeys(one.modes for one in configs.values())))
    yield ""
    yield (
        f"The horizon is {ahead[-1]} s, with {counts} modes. Everyone counts from their second "
        f"sighting; young\ntracks are under {YOUNG:g} s old. Whole paths need a track of "
        f"{Protocol().past:g} s that goes on to the horizon:\nADE is the mean error, FDE the final "
        "one, and min takes the nearest mode."
    )
    yield ""
    if "near_robot_error" in figures[FILTER]:
        samples = last.samples[FILTER]
        count = np.isfinite(samples.errors[samples.near_robot, times.reported[times.young]]).sum()
        came = f"the person then came within {NEAR_ROBOT:g} m of the robot"
        yield f"In {count} forecasts {came}. At {ahead[times.young]} s:"
        for name, one in figures.items():
            inside = one.get("near_robot_inside_90")
            region = "" if inside is None else f", {inside:.0%} in the 90 % region"
            yield f"  {name}: error {one['near_robot_error']:.3f} m{region}"
    for key, title in _CONDUCT.items():
        if shares := [f"{name} {one[key]:.1%}" for name, one in figures.items() if key in one]:
            yield f"Whole paths that {title}: {', '.join(shares)}"


def _table(
    comparisons: Mapping[str, Comparison], heading: str, groups: Mapping[str, Mapping[str, str]]
) -> Iterator[str]:
    """`groups` has a title for each group of columns, and in it a title for each figure's key."""
    rows: list[tuple[str, Mapping[str, float] | None]] = []
    for name, one in comparisons.items():
        text = heading.format(name=name, count=len(one.walking), walking=one.walking.mean())
        rows += [(text, None), *((f"  {model}", each) for model, each in one.figures().items())]
    width = max(len(label) for label, figures in rows if figures is not None)
    blocks = [[label.ljust(width) for label in ("", "", *(label for label, _ in rows))]]
    for title, group in groups.items():
        columns = [[top, *(_cell(key, each) for _, each in rows)] for key, top in group.items()]
        aligned = ([cell.rjust(max(map(len, column))) for cell in column] for column in columns)
        lines = [" ".join(cells).rjust(len(title)) for cells in zip(*aligned, strict=True)]
        blocks.append([title.center(len(lines[0])), *lines])
    return ("   ".join(parts).rstrip() for parts in zip(*blocks, strict=True))


def _cell(key: str, figures: Mapping[str, float] | None) -> str:
    if figures is None:
        return ""
    return format(figures[key], ".0%" if "inside" in key else ".3f") if key in figures else "-"


def _verdicts(comparison: Comparison, samples: Mapping[str, Samples], whom: str) -> Iterator[str]:
    times = comparison.times
    if not len(samples[FILTER].errors):
        yield "Nobody walks, so these figures say nothing of how well a walk is forecast."
        return
    if np.nanmean(samples[FILTER].errors[:, times.near]) < NO_ERROR:
        yield f"{whom}, the filter has no error: the tracks are exactly straight or still."
        return
    for name in comparison.scores:
        ratio, *interval = error_ratio(samples[name], samples[FILTER], times)
        doubt = "too few tracks to be sure"
        if interval:
            doubt = f"95 % interval: {' to '.join(map(_change, interval))}"
            doubt += ", so record more to be sure" * (interval[0] < 1 < interval[1])
        yield (
            f"{whom}, up to {times.ahead[times.near[-1]]:g} s ahead, the error of {name} is "
            f"{_change(ratio)} the filter's ({doubt})."
        )
        if error_ratio(samples[name], samples[UNMOVED], times)[0] > 1:
            yield "  Forecasting that nobody moves would do better."


def _change(ratio: float) -> str:
    return f"{100 * abs(ratio - 1):.0f} % {'below' if ratio < 1 else 'above'}"
