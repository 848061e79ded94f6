"""Simple input for a predictor, and readers of the commands' tables."""

import csv
import io

import numpy as np

from sfm_predictor import Config, Predictor


def walked(starts, velocities, seconds=3.0, rate=10, config=None, scene=None, ids=True):
    """A predictor that has watched people walk straight, up to `starts`."""
    predictor = Predictor(config or Config(), scene)
    starts, velocities = np.array(starts, float), np.array(velocities, float)
    for tick in range(round(seconds * rate) + 1):
        names = list(range(len(starts))) if ids else None
        predictor.observe(100 + tick / rate, names, starts + (tick / rate - seconds) * velocities)
    return predictor


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def tracks_of(text):
    """Rows of t, x and y for each id."""
    tracks = {}
    for row in rows_of(text):
        tracks.setdefault(row["id"], []).append([float(row[name]) for name in "txy"])
    return {person: np.array(track) for person, track in tracks.items()}


def crossings(path, walls):
    """How many steps of `path` cross one of the segments `walls`."""

    def side(a, b, c):
        along, to = b - a, c - a
        return along[..., 0] * to[..., 1] - along[..., 1] * to[..., 0]

    p, q = path[:-1, None], path[1:, None]
    a, b = np.asarray(walls, float)[:, :2], np.asarray(walls, float)[:, 2:]
    return int(((side(p, q, a) * side(p, q, b) < 0) & (side(a, b, p) * side(a, b, q) < 0)).sum())


def assert_continues_trails(tracks, forecasts):
    """`forecasts` are (stamp, id, position two seconds ahead), judged on those who walk on."""
    errors, turns = [], []
    for stamp, person, predicted in forecasts:
        t, x, y = tracks[person].T
        before, now, later = (
            np.array([np.interp(at, t, x), np.interp(at, t, y)])
            for at in stamp + np.array([-1, 0, 2])
        )
        if t[0] < stamp - 1 and stamp + 2 < t[-1] and np.linalg.norm(later - before) > 2.5:
            errors.append(np.linalg.norm(predicted - later))
            turns.append((predicted - now) @ (now - before))
    assert len(errors) > 100
    assert np.median(errors) < 0.4
    assert np.mean(np.array(turns) > 0) > 0.98


def follow(predictor, person, corners, stamp=0.0, speed=1.2, rate=5):
    """Show one person walking from corner to corner, and give the last stamp."""
    corners = np.array(corners, float)
    times = np.r_[0, np.linalg.norm(np.diff(corners, axis=0), axis=1).cumsum() / speed]
    for t in np.arange(1 / rate, times[-1], 1 / rate):
        predictor.observe(stamp + t, [person], [[np.interp(t, times, axis) for axis in corners.T]])
    return stamp + t


def circling(t, n):
    turn = 0.25 * (-1) ** n
    return np.sin(turn * t) / turn, (1 - np.cos(turn * t)) / turn


def table_of(path, walk, people=1, steps=40):
    rows = [
        f"{0.4 * k + 6 * n:.1f},{n},{x:.4f},{y + 30 * n:.4f}"
        for n in range(people)
        for k in range(steps)
        for x, y in [walk(0.4 * k, n)]
    ]
    path.write_text("\n".join(["t,id,x,y", *rows]))
    return path


def filmed(
    at,
    seconds,
    rate=10,
    *,
    noise=0.02,
    ids=None,
    scene=None,
    config=None,
    since=0,
    seed=0,
    **extras,
):
    """Pairs of time and forecast from `since` on. `at(t)` is what is seen, and `ids(t)` its ids."""
    rng, predictor, forecasts = np.random.default_rng(seed), Predictor(config, scene), []
    for t in np.arange(round(seconds * rate) + 1) / rate:
        places = np.reshape(at(t.item()), (-1, 2))
        names = ids(t) if ids else range(len(places))
        predictor.observe(t, names, rng.normal(places, noise), **extras)
        if t > since - 1e-6:
            forecasts.append((t, predictor.predict()))
    return forecasts


def box(x, y, width, height):
    corners = [[x, y], [x + width, y], [x + width, y + height], [x, y + height]]
    return [[*corners[k - 1], *corners[k]] for k in range(4)]


def corner_table(path, people=10):
    """One after another, they walk 8 m and turn left."""
    rows = [
        f"{16 * n + t:.1f},{n},{min(1.2 * t, 8):.3f},{max(1.2 * t - 8, 0) + 0.02 * n:.3f}"
        for n in range(people)
        for t in np.arange(0, 13, 0.4)
    ]
    path.write_text("\n".join(["t,id,x,y", *rows]))
    return path
