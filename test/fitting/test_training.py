"""`sfm-predictor train`, as a user runs it."""

import hashlib
import re
import shutil

import numpy as np
import pytest

pytest.importorskip("torch")

from sfm_predictor import Config
from sfm_predictor.fitting import simulated
from sfm_predictor.fitting.networks import optimiser
from sfm_predictor.settings.config import Settings
from sfm_predictor.settings.weights import WIDTHS, load_weights
from support.walks import circling, table_of, walked


@pytest.fixture
def table(tmp_path):
    return table_of(tmp_path / "walks.csv", circling, people=20)


@pytest.fixture(autouse=True)
def _few_steps(monkeypatch):
    monkeypatch.setattr(optimiser, "MANY_ROWS", 100 * optimiser.MANY_ROWS)


def errors_in(printed):
    return map(float, re.search(r"from (\S+) to (\S+) m", printed).groups())


def matrices(weights):
    return [layer.matrix for name in WIDTHS for layer in getattr(weights, name)]


def same(one, other):
    return all(map(np.array_equal, matrices(one), matrices(other)))


def test_it_learns_a_habit_and_says_from_what(run, table, tmp_path):
    flags = "--seed", 5, "--licence", "CC0", "-p", "frame:=map"
    before, after = errors_in(run("train", table, *flags, "-o", tmp_path / "here/site.yaml").out)
    assert after < 0.8 * before
    moved = shutil.move(tmp_path / "here", tmp_path / "there")
    settings = Settings.load(moved / "site.yaml")
    weights = load_weights(moved / "site.weights.npz")
    assert settings.node.frame == "map"
    assert settings.config.fitted["estimators"] == str(moved / "site.weights.npz")
    assert not np.array_equal(weights.velocity[0].matrix, load_weights().velocity[0].matrix)
    assert weights.seed == 5
    assert weights.recordings == (
        *load_weights().recordings,
        ("walks.csv", hashlib.sha256(table.read_bytes()).hexdigest(), "CC0"),
    )


def test_the_seed_fixes_the_result(run, table, tmp_path):
    for name, seed in ("a", 1), ("b", 1), ("c", 2):
        run("train", table, "--seed", seed, "--hold-back", 0, "-o", tmp_path / f"{name}.yaml")
    a, b, c = (load_weights(tmp_path / f"{name}.weights.npz") for name in "abc")
    assert same(a, b)
    assert not same(a, c)


def test_with_no_gain_the_earlier_weights_are_kept(run, tmp_path):
    def changing(t, n):
        return (1.2 * t, 0) if n >= 14 else (1.2 * (t // 6 * 3 + min(t % 6, 3)), 0)

    table = table_of(tmp_path / "walks.csv", changing, people=20)
    assert "no gain" in run("train", table, "-o", tmp_path / "site.yaml").out
    assert not (tmp_path / "site.weights.npz").exists()
    assert not Config.load(tmp_path / "site.yaml").fitted
    kept, default = (
        walked([[0, 0]], [[1, 0]], config=one).predict().modes
        for one in (Config.load(tmp_path / "site.yaml"), Config())
    )
    assert np.array_equal(kept, default)


def test_a_gain_on_a_few_walks_is_not_kept(run, tmp_path):
    table = table_of(tmp_path / "walks.csv", circling, people=8, steps=30)
    printed = run("train", table, "-o", tmp_path / "site.yaml").out
    before, after = errors_in(printed)
    assert (after < before, "too few walks" in printed) == (True, True)
    assert not Config.load(tmp_path / "site.yaml").fitted


def test_it_goes_on_in_place_and_keeps_the_files_comments(run, table, tmp_path):
    site = tmp_path / "site.yaml"
    site.write_text("/**:\n  ros__parameters:\n    modes: 3  # enough\n")
    other = shutil.copy(table, tmp_path / "more.csv")
    for recording, flags in (table, ["--config", site]), (other, []):
        run("train", recording, *flags, "--hold-back", 0, "-o", site)
    assert "# enough" in site.read_text()
    assert 'estimators: "site.weights.npz"' in site.read_text()
    recordings = Config.load(site).fitted["estimators"]
    assert [one.name for one in load_weights(tmp_path / recordings).recordings[-2:]] == [
        "walks.csv",
        "more.csv",
    ]


@pytest.mark.slow
def test_from_scratch_it_learns_and_owes_nothing_to_the_shipped_weights(
    run, table, tmp_path, monkeypatch
):
    monkeypatch.setattr(simulated, "LOBBY_SEEDS", ())
    monkeypatch.setattr(simulated, "STEADY_NOISES", (0.01,))
    copies = "[degraded, noisy, hurried, thinned, restarted]"
    (tmp_path / "about.yaml").write_text(f"walks.csv: {{licence: MIT, copies: {copies}}}")
    flags = "--from-scratch", "--metadata", tmp_path / "about.yaml"
    before, after = errors_in(run("train", table, *flags, "-o", tmp_path / "site.yaml").out)
    assert after < 0.8 * before
    (only,) = load_weights(tmp_path / "site.weights.npz").recordings
    assert (only.name, only.licence) == ("walks.csv", "MIT")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("walks.csv: {licnce: MIT}", "licence"),
        ("walks.csv: {copies: [blurred]}", "blurred"),
        ("walks.csv: MIT", "keys"),
        ("walks.csv: {scene: lost.yaml}", "lost.yaml does not exist"),
        ("other.csv: {}", "names none"),
    ],
)
def test_mistakes_in_the_metadata_are_named(refused, table, tmp_path, text, complaint):
    (tmp_path / "about.yaml").write_text(text)
    flags = "--metadata", tmp_path / "about.yaml", "-o", tmp_path / "site.yaml"
    assert complaint in refused("train", table, *flags)
    assert not list(tmp_path.glob("*site*"))


def test_too_little_is_refused(refused, tmp_path):
    table = table_of(tmp_path / "walks.csv", circling, people=2)
    assert "record for longer" in refused("train", table, "-o", tmp_path / "site.yaml")


def test_weights_that_are_read_are_not_written_over(refused, table, tmp_path):
    load_weights().save(tmp_path / "site.weights.npz")
    (tmp_path / "old.yaml").write_text("fitted: {estimators: site.weights.npz}")
    flags = "--config", tmp_path / "old.yaml", "-o", tmp_path / "site.yaml"
    assert "is the input" in refused("train", table, *flags)
