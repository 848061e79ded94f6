"""Fragments, fixed things and a tracker's own extrapolations flatter no score and teach nothing."""

import json

import numpy as np
import pytest

from sfm_predictor import Config, Scene
from sfm_predictor.cli.main import main
from sfm_predictor.evaluation.scorecard import Scorecard
from sfm_predictor.fitting.augmentation import examples_of
from sfm_predictor.fitting.metadata import Metadata
from sfm_predictor.inference.evidence import measured
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.tracking.observation import Observation
from support.recordings import recorded_from

COMPLAINTS = ("fragments", "fixed things", "extrapolations")


def track(at, seconds, start=0.0, lost=(np.inf, np.inf), rate=10, noise=0.02):
    """Rounded rows of t, x and y. While `lost`, it goes on at 0.9 m/s, a little to the left."""
    t = np.arange(round(seconds * rate) + 1) / rate
    places = np.random.default_rng(0).normal([at(one) for one in t], noise)
    if (gone := (lost[0] < t) & (t < lost[1])).any():
        places[gone] = places[gone.argmax() - 1] + np.outer(t[gone] - lost[0], [0.87, 0.23])
    return np.column_stack([start + t, places]).round(3)


def walking(t):
    return t, 0


def chair(_):
    return 3, 9


def table(folder, *tracks):
    rows = np.vstack([np.insert(one, 1, n, axis=1) for n, one in enumerate(tracks)])
    np.savetxt(folder / "a.csv", rows, "%.3f,%d,%.3f,%.3f", header="t,id,x,y", comments="")
    return folder / "a.csv"


def watched(rows):
    """The site and the node's own score, once the track is over."""
    pipeline, card = Pipeline(Config(), Scene()), Scorecard()
    for t, *place in rows.tolist():
        pipeline.observe(Observation.of(t, [1], [place]))
        card.note(forecast := pipeline.predict(), pipeline.tracker)
        assert forecast.ids == (1,)
    for t in rows[-1, 0] + np.arange(1, 9) / 2:
        pipeline.observe(Observation.of(t, [], np.zeros((0, 2))))
    return pipeline.site, card.score()


@pytest.fixture
def evaluated(run, tmp_path):
    def evaluate(*tracks):
        text = run("evaluate", table(tmp_path, *tracks), "-o", tmp_path / "out.json").out
        said = [one for one in COMPLAINTS if one in text]
        return text, said, json.loads((tmp_path / "out.json").read_text())["models"]

    return evaluate


def test_the_verdict_is_on_walkers_however_much_furniture_there_is(evaluated):
    text, said, models = evaluated(track(walking, 10), track(chair, 40))
    still = models["standing still"]
    assert still["walking_error_at_2"] == pytest.approx(2, abs=0.03)
    assert still["standing_error_at_2"] == pytest.approx(0.02 * np.sqrt(np.pi), rel=0.2)
    assert still["error_at_2"] == pytest.approx((20 * 2 + 95 * 0.035) / 115, abs=0.02)
    assert text.index("On walkers") < text.index("On everyone") < text.index("error (m)")
    assert said == ["fixed things"]
    assert "80% of the readings" in text


def test_the_filter_that_walkers_are_judged_by_is_tuned_to_them(evaluated):
    turning = track(lambda t: (3 * np.sin(t / 3), 3 * np.cos(t / 3)), 10)
    alone, among = (
        evaluated(turning, *things)[2]["tuned Kalman filter"]["walking_error_at_2"]
        for things in ([], [track(chair, 100, noise=0.05)])
    )
    assert among == pytest.approx(alone)


def test_it_is_said_when_nobody_walks_or_standing_still_is_better(evaluated):
    text, *_ = evaluated(track(lambda t: (0.3 * np.sin(3 * t), 0), 10))
    assert "Nobody walks" in text
    assert "nobody moves would do better" in text


def test_fragments_are_named_and_a_good_tracker_is_not_blamed(evaluated):
    waiting = track(lambda t: (max(t - 20, 0), 5), 24)
    assert evaluated(track(walking, 5), waiting)[1] == []
    blips = [track(chair, 0.5, start) for start in (10, 20)]
    assert evaluated(track(walking, 5), *blips)[1] == ["fragments"]


def test_extrapolations_are_not_the_truth(evaluated):
    text, said, models = evaluated(track(walking, 8, lost=(4, np.inf)))
    assert (said, "49% of the readings" in text) == (["extrapolations"], True)
    assert models == evaluated(track(walking, 4))[2]


@pytest.mark.parametrize("rate", [5, 7.5, 10, 40])
def test_only_the_extrapolations_are_dropped(rate):
    rows = track(walking, 14, lost=(4, 6.01), rate=rate)
    assert np.array_equal(measured(rows), rows[(rows[:, 0] <= 4) | (rows[:, 0] > 6)])


@pytest.mark.parametrize("rate", [2.5, 10])
def test_exact_and_interpolated_lines_are_real(rate):
    corners = np.arange(0, 20, 1.53), np.arange(14) % 2 * 0.8
    rows = track(lambda t: (t, np.interp(t, *corners)), 25, rate=rate, noise=0)
    assert np.array_equal(measured(rows), rows)


def test_the_node_learns_nothing_from_an_extrapolation():
    (site, score), (real, _) = (
        watched(track(walking, seconds, lost=(6, np.inf))) for seconds in (12, 6)
    )
    records = site.listing()
    known_until = records["stamp"] + np.r_[0, KNOTS][records["known"]]
    assert known_until.max() == pytest.approx(6, abs=0.01)
    assert records["ending"][0] + site.origin == pytest.approx([6, 0], abs=0.1)
    assert (site.outcomes, site.log_scale) == (
        pytest.approx(real.outcomes),
        pytest.approx(real.log_scale),
    )
    assert score.forecasts == 3  # made at 1, 2 and 3 s


def test_the_node_learns_from_someone_who_stands_only_once_they_walk():
    rows = track(lambda t: (max(t - 30, 0), 0), 34)
    site, score = watched(rows[:300])
    assert (site.records.added.sum(), site.outcomes.sum(), score) == (0, 0, None)
    site, score = watched(rows)
    records = site.listing()
    early = records[records["stamp"] < 17]
    assert len(early) == 21  # every 0.8 s
    assert (early["known"] == len(KNOTS)).all()
    assert np.abs(early["future"]).max() < 0.1
    assert site.outcomes[0] > 10


def test_a_noisy_fixed_thing_leaves_no_record():
    assert watched(track(chair, 60, noise=0.1))[0].records.added.sum() == 0


@pytest.mark.parametrize(("standing", "taught"), [(False, {0}), (True, {0, 1})])
def test_training_has_no_future_of_an_extrapolation_or_a_fixed_thing(tmp_path, standing, taught):
    recorded = recorded_from(table(tmp_path, track(walking, 8, lost=(4, np.inf)), track(chair, 8)))
    (examples,) = examples_of(recorded, Metadata(standing=standing), 1, 0)
    known = np.isfinite(examples.futures[:, 0])
    assert set(examples.people[known]) == taught
    assert examples.stamps[known & (examples.people == 0)].max() == pytest.approx(3.6)


@pytest.mark.parametrize("command", ["calibrate", "learn"])
def test_furniture_is_nothing_to_calibrate_on(tmp_path, capsys, command):
    recording = table(tmp_path, track(chair, 60), track(walking, 10, start=50))
    main([command, str(recording), "-o", str(tmp_path / "site.yaml")])
    assert "only 0 observations are followed" in capsys.readouterr().err
