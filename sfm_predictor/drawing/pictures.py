"""Pictures and films of people, tracks and forecasts."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter1d

from sfm_predictor.base.arrays import Vectors
from sfm_predictor.base.errors import log
from sfm_predictor.base.progress import progress
from sfm_predictor.base.vectors import as_points
from sfm_predictor.drawing import marks
from sfm_predictor.drawing.lettering import shortened
from sfm_predictor.drawing.page import Page, View, frame_view, save_gif, set_title
from sfm_predictor.drawing.stills import Album, Still, Trails
from sfm_predictor.messages.outgoing.colours import Palette

# Up to this many people are named, and up to this many have their intentions in words too.
MOST_NAMED, MOST_EXPLAINED = 30, 8
LONGEST_NAME = 12
# A film pans, smoothed over this many frames, if that shows people this many times as large.
PAN_FRAMES, PAN_GAIN = 10, 1.4


def save_album(album: Album, paths: Sequence[Path], films: Sequence[Path], title: str) -> None:
    """`paths` are for the still picture."""
    if paths and album.trails:
        _page_of_tracks(album, album.trails, title).save(paths)
    elif paths:
        _page_of_stills(album.highlights(), title).save(paths)
    for path in films:
        _save_film(album, path, title)


def _page_of_stills(stills: Sequence[Still], title: str) -> Page:
    whole, columns = view_of(stills), min(len(stills), 2)
    page, palette = Page(9 if columns == 1 else 14), Palette()
    views = [view_of([one], whole) for one in stills]
    for axes, still in zip(page.add_views(views, columns), stills, strict=True):
        draw_still(axes, still, palette, title)
    return page


def _save_film(album: Album, path: Path, title: str) -> None:
    stills, views, page = album.film, _panning(album.film), Page(8)
    if album.film_is_cut:
        log.info(f"the film ends at {stills[-1].time:.0f} s: choose a later part with --start")
    (axes,) = page.add_views(views[:1])
    if album.backdrop:
        marks.draw_scene(axes, *album.backdrop)

    def frames(doing: str) -> Iterator[Any]:
        palette, lasting = Palette(), set(axes.get_children())
        for still, view in zip(progress(stills, doing, "frames"), views, strict=True):
            frame_view(axes, view.low, view.high)
            draw_still(axes, still, palette, title)
            yield page.figure
            for artist in set(axes.get_children()) - lasting:
                artist.remove()

    # The legend has to know every mark before the first frame.
    page.finish({name for _ in frames("laying out") for name in marks.marks_in(axes)})
    period = np.median(np.diff([still.time for still in stills])) if len(stills) > 1 else 1
    save_gif(frames("drawing"), path, float(period))


def _page_of_tracks(album: Album, trails: Trails, title: str) -> Page:
    """Whole tracks, and beneath them how many people there were, and the busiest scan."""
    tracks = [np.array(track) for _, track in trails.tracks]
    view, page, palette = View.of(tracks or _bulk(trails.scans)), Page(9), Palette()
    (floor,), (counts,) = page.add_views([view]), page.add_row(1, 0.1, labelled=True)
    set_title(floor, f"{title}: {len(tracks)} track{'s' * (len(tracks) != 1)}, in metres")
    if album.backdrop:
        marks.draw_scene(floor, *album.backdrop)
    # The scans are faint, so that only what stays in place is dark.
    marks.draw_scans(floor, trails.scans, ms=1.1, alpha=0.15, rasterized=True)
    ids = [one if trails.scans else n for n, (one, _) in enumerate(trails.tracks)]
    colours = palette.colours(ids, np.reshape([one[len(one) // 2] for one in tracks], (-1, 2)))
    width = 2.0 if len(tracks) < 10 else 1.2 if len(tracks) < 100 else 0.6
    marks.draw_lines(floor, "track", tracks, color=colours, linewidth=width)
    marks.draw_points(floor, "track's start", np.array([track[0] for track in tracks]), colours)
    marks.draw_robot(floor, trails.robot, trails.robots_trail)
    for person, track in trails.tracks if len(tracks) <= MOST_NAMED else ():
        marks.draw_label(floor, shortened(str(person), LONGEST_NAME), track[0], 9)
    counts.fill_between(*np.transpose(trails.counts), step="post", color="0.6", linewidth=1)
    counts.set(xlabel="seconds from the first frame", ylabel="people", ylim=0, xmargin=0)
    counts.locator_params(axis="y", integer=True, nbins=3)
    for still in album.highlights() if trails.scans else ():
        (axes,) = page.add_views([view_of([still]) if still.positions else view], shape=0.6)
        draw_still(axes, still, palette, "The busiest scan,")
    return page


def draw_still(axes: Any, still: Still, palette: Palette, title: str) -> None:
    ids, forecast = list(still.positions), still.forecast
    positions = np.reshape(list(still.positions.values()), (-1, 2))
    colours, names = palette.colours(ids, positions), [_name(one, still) for one in ids]
    ahead = f": the next {forecast.times[-1]:g} s" if forecast else ""
    set_title(axes, f"{title} at {still.time:.1f} s{ahead}, in metres")
    if still.backdrop:
        marks.draw_scene(axes, *still.backdrop)
    marks.draw_scans(axes, still.scans)
    marks.draw_lines(axes, "seen so far", list(still.trails.values()))
    if forecast is not None and ids:
        rows = np.flatnonzero([still.focus in (None, person) for person in ids])
        marks.draw_forecast(axes, forecast, rows, colours)
        marks.draw_lines(axes, "what they did", list(still.futures.values()))
        heeding = [row for row in rows.tolist() if forecast.attends_to[row] is not None]
        verbs = {row: f"{forecast.intentions[row]}s" for row in heeding}
        marks.draw_attention(axes, forecast, verbs, still.robot)
        for row in heeding if len(rows) <= MOST_EXPLAINED else ():
            names[row] += f" {verbs[row]} {_name(forecast.attends_to[row], still)}"
        if "destination" not in marks.marks_in(axes):
            places, (low, high) = forecast.destinations, axes.viewLim.get_points()
            in_view = ((low < places) & (places < high)).all(axis=1)
            marks.draw_points(axes, "learned destination", places[in_view])
    hidden = np.array([person in still.hidden for person in ids], bool)
    for kind, some in (("person", ~hidden), ("hidden person", hidden)):
        marks.draw_points(axes, kind, positions[some], colours[some])
    marks.draw_robot(axes, still.robot, still.robots_trail)
    if not still.robot:
        marks.draw_points(axes, "laser", as_points(np.array(still.lasers)))
    for person, name, at in zip(ids, names, positions, strict=True):
        if len(ids) <= MOST_NAMED or person == still.focus:
            marks.draw_label(axes, name, at, 10)


def view_of(stills: Sequence[Still], otherwise: View | None = None) -> View:
    parts = [part for still in stills for part in _action(still)]
    parts = parts or _bulk([scan for still in stills for scan in still.scans])
    return otherwise if otherwise and not parts else View.of(parts)


def _action(still: Still) -> list[Any]:
    """Where the people have been and will be, and the robot among them."""
    shown = [one for one in still.positions if still.focus in (None, one)]
    shown = [one for one in shown if one not in still.hidden] or shown
    parts: list[Any] = [one.get(who, []) for who in shown for one in (still.trails, still.futures)]
    if still.forecast is not None:
        parts += [still.forecast.path[still.forecast.ids.index(person)] for person in shown]
    return parts + ([still.robot.position] if still.robot and shown else [])


def _panning(stills: Sequence[Still]) -> list[View]:
    """A view for each still, all of one size. With nobody about, it stays with the robot."""
    parts = [_action(one) or ([one.robot.position] if one.robot else []) for one in stills]
    whole, busy = view_of(stills).shaped(), [n for n, part in enumerate(parts) if part] or [0]
    boxes = np.array([View.of(parts[n]) if parts[n] else whole for n in busy])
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


def _name(person: Any, still: Still) -> str:
    return shortened(str(still.names.get(person, person)), LONGEST_NAME)
