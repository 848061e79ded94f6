"""Seeded property-based tests of the tracker, the transform buffer and the table reader."""

import contextlib

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation, Slerp

from sfm_predictor import Config, InputError, Predictor, Scene
from sfm_predictor.base.vectors import as_points
from sfm_predictor.messages.frames.transforms import TransformBuffer
from sfm_predictor.recordings.tables.table import TableOptions, read_table
from sfm_predictor.scene.walls import clearances
from support.walks import box, crossings

ID_FAULTS = ("none", "swapped", "counted", "class", "absent")
TOP_SPEED = 5.5
seeded = settings(
    derandomize=True,
    suppress_health_check=[HealthCheck.too_slow],
    database=None,
    deadline=None,
    max_examples=150,
    phases=[Phase.generate],
)
coordinates = st.floats(-3, 3) | st.floats()
sightings = st.lists(
    st.tuples(st.integers(0, 4) | st.just("a"), coordinates, coordinates), max_size=6
)
steps = st.sampled_from([0, 1e-6, 0.03, 0.1, 0.4, 1, -0.2, -3, 30])


@seeded
@given(
    st.lists(st.tuples(steps, sightings, st.booleans(), st.sampled_from("ab")), max_size=30),
    st.booleans(),
)
def test_any_input_gives_a_finite_forecast_that_names_each_person_once(frames, several):
    predictor, stamp, newest = Predictor(Config(horizon=1)), 0.0, 0.0
    for step, seen, named, source in frames:
        stamp += step
        ids = [one[0] for one in seen] if named else None
        predictor.observe(stamp, ids, [one[1:] for one in seen], source=source if several else "")
        forecast = predictor.predict()
        assert len(set(forecast.ids)) == len(forecast.ids)
        assert all(
            np.isfinite(one).all()
            for one in (forecast.modes, forecast.weights, forecast.covariances)
        )
        if named and not several and stamp >= (newest := max(newest, stamp)):
            assert {one[0] for one in seen if np.abs(one[1:]).max() < 1e8} <= set(forecast.ids)


@seeded
@given(st.integers(0, 10**6), st.floats(0, 1))
def test_lookups_agree_with_scipy_in_any_tree_and_any_order_of_arrival(seed, share):
    rng, buffer, in_root = np.random.default_rng(seed), TransformBuffer(), [np.eye(4)]
    for child in range(1, 6):
        parent, turns, shifts = (
            rng.integers(child),
            Rotation.from_quat(rng.normal(size=(2, 4))),
            rng.normal(size=(2, 3)),
        )
        for k in rng.permutation(2):
            buffer.add(
                f"f{parent}",
                f"f{child}",
                int(k) * 10**9,
                [*shifts[k], *np.roll(turns[int(k)].as_quat(), 1)],
            )
        local = np.eye(4)
        local[:3, :3], local[:3, 3] = (
            Slerp([0, 1], turns)(share).as_matrix(),
            shifts[0] + share * (shifts[1] - shifts[0]),
        )
        in_root.append(in_root[parent] @ local)
    target, source = rng.integers(6, size=2)
    found = buffer.lookup(f"f{target}", f"f{source}", round(share * 1e9))
    assert found == pytest.approx(np.linalg.inv(in_root[target]) @ in_root[source], abs=1e-6)


@seeded
@given(
    seed=st.integers(0, 10**6),
    separator=st.sampled_from([",", ";", "\t", "|", " ", ", "]),
    comma=st.booleans(),
    quoted=st.booleans(),
    order=st.permutations(range(4)),
    names=st.sampled_from(["t id x y", "Time Track_ID pos_x pos_y", "timestamp pedId X[m] Y[m]"]),
    clock=st.sampled_from(["s", "ns", "ms", "iso"]),
    title=st.sampled_from(["", "Lobby survey, 2 March\n\n", "# a comment\n"]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_a_table_reads_the_same_however_it_is_saved(
    tmp_path_factory, seed, separator, comma, quoted, order, names, clock, title, newline, encoding
):
    rng = np.random.default_rng(seed)
    stamps = 1_700_000_000_000 + np.repeat(np.arange(5), 2) * 400
    ids, points = [7, "zoë"] * 5, (rng.normal(0, 0.2, (10, 2)) + rng.uniform(-20, 20)).round(2)

    def cell(value):
        text = (
            f"{value:.2f}".replace(".", "," if comma else ".")
            if isinstance(value, float)
            else str(value)
        )
        return f'"{text}"' if quoted or ("," in text and "," in separator) else text

    times = {
        "s": stamps / 1e3,
        "ns": stamps * 10**6,
        "ms": stamps,
        "iso": stamps.astype("datetime64[ms]"),
    }[clock]
    rows = [names.split(), *zip(times, ids, *points.T, strict=True)]
    path = tmp_path_factory.getbasetemp() / "table.csv"
    path.write_bytes(
        (
            title + "".join(separator.join(cell(row[k]) for k in order) + newline for row in rows)
        ).encode(encoding)
    )
    table = read_table(path, TableOptions(), ())
    assert (table.stamps.tolist(), table.ids) == ((stamps * 10**6).tolist(), ids)
    assert table.positions == pytest.approx(points)


@seeded
@given(
    st.sampled_from(["", "t,id,x,y\n", "frame x1 y1\n", "t,x,y,yaw,radius,class\n"]),
    st.text('0123.,;\t -:e"n\n\n', max_size=80),
)
def test_no_text_crashes_the_table_reader(tmp_path_factory, header, text):
    path = tmp_path_factory.getbasetemp() / "junk.csv"
    path.write_text(header + text)
    with contextlib.suppress(InputError):
        assert np.isfinite(read_table(path, TableOptions(), ()).positions).all()


@settings(seeded, max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from([3, 10, 30]), st.sampled_from(ID_FAULTS))
def test_no_mix_of_faults_sends_a_forecast_through_a_wall_or_too_fast(seed, rate, id_fault):
    """Walkers circle a pillar in a room, at up to 1.6 m/s."""
    rng, walls = np.random.default_rng(seed), box(-5, -5, 10, 10) + box(-0.5, -0.5, 1, 1)
    predictor = Predictor(Config(), Scene(walls=walls, destinations={"a": [4, 4]}))
    radii, phases = rng.uniform(1.2, 4.6, 4), rng.uniform(0, 7, 4)
    turning, legs = rng.uniform(-1.6, 1.6, 4) / radii, rng.uniform(2, 3, (4, 2))
    ids, hidden_until = np.arange(4), np.zeros(4)
    for frame in range(40):
        t = frame / rate
        angles = phases + turning * t
        seen = radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
        seen += rng.normal(0, 0.03, (4, 2)) + rng.normal(0, 2, (4, 2)) * (rng.random((4, 1)) < 0.05)
        hidden_until[rng.random(4) < 0.03] = t + rng.uniform(0, 1.5)
        ids = rng.permutation(ids) if id_fault == "swapped" and rng.random() < 0.1 else ids
        shown = np.r_[hidden_until <= t, rng.random(4) < 0.15]
        clutter = 100 + 4 * frame + np.arange(4)
        names = {
            "counted": 8 * frame + np.arange(8),
            "class": np.zeros(8, int),
            "absent": None,
        }.get(id_fault, np.r_[ids, clutter])
        predictor.observe(
            t,
            None if names is None else names[shown],
            np.vstack([seen, legs])[shown],
            velocities=rng.normal(0, 3, (shown.sum(), 2)) if seed % 2 else None,
        )
        forecast = predictor.predict()
        in_the_open = (
            clearances(predictor._pipeline.scene.wall_grid, forecast.positions.copy()) > 0.03
        )
        for n in np.flatnonzero(in_the_open):
            # The modes of someone who is hidden have already parted.
            ((stages, _),) = predictor._pipeline._done.values()
            starts = as_points(stages.modes.starts[n])
            assert starts[0] == pytest.approx(forecast.positions[n])
            for start, future in zip(starts, forecast.modes[n], strict=True):
                path = np.vstack([start, future])
                assert not crossings(path, walls)
            assert np.linalg.norm(forecast.velocities[n], axis=1).max() < TOP_SPEED
