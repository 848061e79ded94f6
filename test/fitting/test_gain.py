"""Only a gain that is sure, on people who walk, is kept."""

import numpy as np
import pytest

from sfm_predictor import Config
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.evaluation.comparison import Comparison
from sfm_predictor.evaluation.near_future import Samples, Times
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.fitting.gain import Gain
from sfm_predictor.tracking.observation import Observation
from support.walks import circling, table_of


def gain_of(walkers, others=()):
    """From how each track's error of 1 m changes. Each has ten rows."""
    times, changes = Times.of(Config().times), np.repeat([*walkers, *others], 10)
    tracks, ones = np.arange(len(changes)) // 10, np.ones((len(changes), len(times.ahead)))
    nobody = ones[:, 0] < 0
    before = Samples(tracks, ones[:, 0], nobody, nobody, nobody, ones, ones)
    samples = {"before": before, "after": before._replace(errors=ones + changes[:, None])}
    return Gain.of(Comparison(times, samples, {}, tracks < len(walkers), {}), *samples)


@pytest.mark.parametrize(
    ("walkers", "others", "doubt"),
    [
        ([-0.1, -0.2, -0.1, -0.15, 0.02], [0], ""),
        ([-0.5] * 4, [], "too few walks to be sure"),
        ([-0.9] + [0.01] * 9, [], "chance could explain it"),
        ([0.1] * 9, [-0.5] * 90, "no gain"),
        ([], [-0.5] * 90, "nobody walks"),
        ([-0.1] * 9, [0.2] * 9, "everyone's error in the first seconds rose"),
    ],
)
def test_what_casts_doubt_on_a_gain(walkers, others, doubt):
    gain = gain_of(walkers, others)
    assert (gain.doubt, gain.walks) == (doubt, len(walkers))
    assert not walkers or gain.after == pytest.approx(1 + np.mean(walkers))


def test_walking_is_told_from_standing_jitter_and_drift():
    def at(t):
        return [[0.8 * min(t, 8), 0], [0.4 * np.sin(3 * t), 5], [0.2 * t, 10]]

    frames = [(Observation.of(t, [0, 1, 2], at(t)), Pose2D()) for t in np.arange(0, 20, 0.2)]
    people, stamps = np.array([0, 0, 0, 1, 2]), np.array([0, 4, 15, 10, 10])
    walking = Recorded.are_walking(Recorded.of("", None, frames), people, stamps)
    assert walking.tolist() == [True, True, False, False, False]


def fitted_by(run, command, table, folder):
    written = folder / "params.yaml"
    run(command, table, "-o", folder if command == "learn" else written)
    return Config.load(written).fitted


@pytest.mark.parametrize("command", ["learn", "calibrate"])
def test_a_gain_on_false_tracks_is_not_kept_however_many_they_are(run, tmp_path, command):
    def mostly_swaying(t, n):
        return (1.2 * t, 0) if n % 6 == 0 else (0.6 * np.sin(1.2 * t + n), 0)

    table = table_of(tmp_path / "false.csv", mostly_swaying, people=72, steps=24)
    assert not fitted_by(run, command, table, tmp_path)


def test_learn_keeps_a_sure_gain(run, tmp_path):
    table = table_of(tmp_path / "walks.csv", circling, people=24)
    assert "gait" in fitted_by(run, "learn", table, tmp_path)


def test_a_real_trackers_false_tracks_teach_no_calibration(run, refused, data, tmp_path):
    table = data / "scans/wheelchair_leg_tracker.csv"
    assert not fitted_by(run, "learn", table, tmp_path)
    assert "record for longer" in refused("calibrate", table, "-o", tmp_path / "other.yaml")
