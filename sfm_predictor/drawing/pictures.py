"""Pictures and films of people, tracks and forecasts."""

import logging
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter1d

from sfm_predictor.base.arrays import Floats, Ints, Vectors
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.progress import progress
from sfm_predictor.base.vectors import as_points
from sfm_predictor.drawing import marks
from sfm_predictor.drawing.page import Page, View, frame_view, save_gif, set_title
from sfm_predictor.drawing.stills import Album, Backdrop, Still, Trails
from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.outgoing.colours import Palette

# Up to this many people are named, and up to this many have their intentions in words too.
MOST_NAMED, MOST_EXPLAINED = 30, 8
LONGEST_NAME = 12
# A film pans, smoothed over this many frames, if that shows people this many times as large.
PAN_FRAMES, PAN_GAIN = 10, 1.4


def save_stills(stills: Sequence[Still], paths: Sequence[Path], title: str) -> None:
    if not paths:
        return
    whole, columns = view_of(stills), min(len(stills), 2)
    page, palette, drawn = Page(9 if columns == 1 else 14), Palette(), []
    for first in range(0, len(stills), columns):
        some = stills[first : first + columns]
        views = [view_of([one]) if _action(one) or _bulk(one.scans) else whole for one in some]
        row = page.add_row(columns, shape := max(view.shape for view in views))
        row[-1].set_visible(len(some) == columns)
        for axes, still, view in zip(row, some, views, strict=False):
            frame_view(axes, *view.shaped(shape, shape))
            drawn += draw_still(axes, still, palette)
            set_title(axes, _title(title, still))
    page.finish(marks.legend_for(drawn))
    page.save(paths)


def save_film(album: Album, paths: Sequence[Path], title: str) -> None:
    if not paths:
        return
    stills, views, page = album.film, _panning(album.film), Page(8)
    if album.film_is_cut:
        logging.getLogger("sfm_predictor").info(
            f"the film ends at {stills[-1].time:.0f} s: choose a later part with --start"
        )
    (axes,) = page.add_row(1, views[0].shape)
    kinds = {one.get_label(): one for one in _draw_backdrop(axes, album.films_backdrop)}

    def frames(doing: str) -> Iterator[Any]:
        palette, learned = (
            Palette(),
            not (album.films_backdrop and album.films_backdrop.scene.destination_names),
        )
        for still, view in zip(progress(stills, doing, "frames"), views, strict=True):
            frame_view(axes, *view)
            drawn = draw_still(axes, still, palette, learned)
            kinds.update({one.get_label(): one for one in drawn})
            set_title(axes, _title(title, still))
            yield page.figure
            for artist in drawn:
                artist.remove()

    for _ in frames("laying out"):  # the legend has to know every mark before the first frame
        pass
    page.finish(marks.legend_for(kinds.values()))
    period = np.median(np.diff([still.time for still in stills])) if len(stills) > 1 else 1
    for path in paths:
        save_gif(frames("drawing"), path, float(period))


def save_tracks(
    trails: Trails, backdrop: Backdrop | None, paths: Sequence[Path], title: str
) -> None:
    """Whole tracks, and beneath them how many people there were, and the busiest scan."""
    if not paths:
        return
    tracks = [np.array(track) for _, track in trails.tracks]
    view, page, palette = _view_round(tracks or _bulk(trails.scans)), Page(9), Palette()
    (floor,), (counts,) = page.add_row(1, view.shape), page.add_row(1, 0.1, labelled=True)
    frame_view(floor, *view)
    set_title(floor, f"{title}: {len(tracks)} track{'s' * (len(tracks) != 1)}, in metres")
    middles = np.array([track[len(track) // 2] for track in tracks]).reshape(-1, 2)
    drawn = _draw_backdrop(floor, backdrop) + marks.draw_scans(floor, trails.scans, piled=True)
    ids = [one if trails.busiest else n for n, (one, _) in enumerate(trails.tracks)]
    drawn += marks.draw_tracks(floor, tracks, palette.colours(ids, middles))
    drawn += marks.draw_robot(floor, trails.robot, trails.robots_trail)
    for (person, _), track in zip(trails.tracks, tracks, strict=True):
        if len(tracks) <= MOST_NAMED:
            marks.draw_label(floor, _name(person), track[0], 9)
    counts.fill_between(*np.transpose(trails.counts), step="post", color="0.6", linewidth=1)
    counts.set(xlabel="seconds from the first frame", ylabel="people", ylim=0)
    counts.locator_params(axis="y", integer=True, nbins=3)
    counts.margins(x=0)
    for still in trails.busiest:
        (axes,) = page.add_row(1, 0.6)
        frame_view(axes, *(view_of([still]) if still.positions else view).shaped(0.6, 0.6))
        drawn += draw_still(axes, still, palette)
        set_title(axes, _title("The busiest scan,", still))
    page.finish(marks.legend_for(drawn))
    page.save(paths)


def draw_still(axes: Any, still: Still, palette: Palette, learned: bool = True) -> list[Any]:
    """`learned` is whether to draw the forecast's destinations, where the scene has none."""
    ids, forecast = list(still.positions), still.forecast
    positions = np.reshape(list(still.positions.values()), (-1, 2))
    colours, names = palette.colours(ids, positions), [*map(_name, ids)]
    drawn = _draw_backdrop(axes, still.backdrop) + marks.draw_scans(axes, still.scans)
    drawn += marks.draw_lines(axes, "seen so far", list(still.trails.values()))
    if forecast is not None and ids:
        rows = np.arange(len(ids)) if still.focus is None else np.array([ids.index(still.focus)])
        drawn += marks.draw_forecast(axes, forecast, rows, colours)
        drawn += marks.draw_lines(axes, "what they did", list(still.futures.values()), zorder=3)
        drawn += marks.draw_attention(axes, forecast, rows, still.robot)
        if learned and not (still.backdrop and still.backdrop.scene.destination_names):
            drawn += marks.draw_points(
                axes, "learned destination", _in_view(axes, forecast.destinations)
            )
        if len(rows) <= MOST_EXPLAINED:
            _explain(forecast, rows, names)
    hidden = np.array([person in still.hidden for person in ids], bool)
    for kind, some in (("person", ~hidden), ("hidden person", hidden)):
        drawn += marks.draw_points(axes, kind, positions[some], colours[some])
    drawn += marks.draw_robot(axes, still.robot, still.robots_trail)
    if not still.robot:
        drawn += marks.draw_points(axes, "laser", as_points(np.array(still.lasers)))
    for person, name, at in zip(ids, names, positions, strict=True):
        if len(ids) <= MOST_NAMED or person == still.focus:
            drawn.append(marks.draw_label(axes, name, at, 10))
    return drawn


def view_of(stills: Sequence[Still], **shapes: float) -> View:
    parts = [part for still in stills for part in _action(still)]
    return _view_round(parts or _bulk([scan for one in stills for scan in one.scans]), **shapes)


def _action(still: Still) -> list[Any]:
    """Where the people have been and will be, and the robot among them."""
    shown = [one for one in still.positions if still.focus in (None, one)]
    shown = [one for one in shown if one not in still.hidden] or shown
    parts: list[Any] = [one.get(who, []) for who in shown for one in (still.trails, still.futures)]
    if still.forecast is not None:
        parts += [still.forecast.path[still.forecast.ids.index(person)] for person in shown]
    return parts + ([still.robot.position] if still.robot and shown else [])


def _panning(stills: Sequence[Still]) -> list[View]:
    """A view for each, all of one size. With nobody about, it stays with the robot."""
    parts = [_action(one) or ([one.robot.position] if one.robot else []) for one in stills]
    whole, busy = view_of(stills), [n for n, part in enumerate(parts) if part] or [0]
    boxes = np.array([_view_round(parts[n], flattest=0) if parts[n] else whole for n in busy])
    middles = [np.interp(range(len(stills)), busy, one) for one in boxes.mean(axis=1).T]
    centres = gaussian_filter1d(middles, PAN_FRAMES, mode="nearest").T
    reach = np.abs(boxes - centres[busy, None]).max(axis=(0, 1))
    view = View(-reach, reach).shaped()
    if PAN_GAIN * 2 * view.high[0] > whole.high[0] - whole.low[0]:
        return [whole] * len(stills)
    return [View(centre + view.low, centre + view.high) for centre in centres]


def _bulk(scans: Sequence[Vectors]) -> list[Any]:
    """The corners of most of the returns, since a few lie far beyond the rest."""
    returns = as_points(np.concatenate([[], *scans]))
    return [np.quantile(returns, [0.05, 0.95], axis=0)] if len(returns) else []


def _view_round(parts: Sequence[Any], **shapes: float) -> View:
    if parts:
        return View.of(np.vstack([np.reshape(part, (-1, 2)) for part in parts]), **shapes)
    raise InputError("nobody was seen, so there is nothing to draw: check the topic and the time")


def _in_view(axes: Any, points: Floats) -> Floats:
    low, high = np.transpose([axes.get_xlim(), axes.get_ylim()])
    return points[((low < points) & (points < high)).all(axis=1)]


def _draw_backdrop(axes: Any, backdrop: Backdrop | None) -> list[Any]:
    return marks.draw_scene(axes, *backdrop) if backdrop else []


def _explain(forecast: Forecast, rows: Ints, names: list[str]) -> None:
    for one in marks.surest_attention(forecast, rows):
        verb = "follows" if forecast.intentions[one] == "follow" else "avoids"
        names[one] += f" {verb} {_name(forecast.attends_to[one])}"


def _title(name: str, still: Still) -> str:
    ahead = f": the next {still.forecast.times[-1]:g} s" if still.forecast else ""
    return f"{name} at {still.time:.1f} s{ahead}, in metres"


def _name(person: object) -> str:
    """The end of a long one, where ids differ."""
    text = str(person)
    return text if len(text) <= LONGEST_NAME else f"…{text[1 - LONGEST_NAME :]}"
