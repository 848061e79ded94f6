from pathlib import Path

import pytest

from benchmarks.reference import generated
from sfm_predictor import Config, InputError
from sfm_predictor.settings.config import Settings

ROOT = Path(__file__).parents[2]


def loaded(tmp_path, text, encoding="utf-8"):
    (tmp_path / "params.yaml").write_bytes(text.encode(encoding))
    return Config.load(tmp_path / "params.yaml")


def test_the_sample_file_holds_the_defaults():
    assert Settings.load(ROOT / "config/params.yaml") == Settings()


def test_generated_files_are_current():
    for path, text in generated().items():
        assert path.read_text(encoding="utf-8") == text, "run: python -m benchmarks.reference"


@pytest.mark.parametrize(
    "text",
    [
        "sfm_predictor:\n  ros__parameters:\n    horizon: 5\n    frame: map\n    use_sim_time: on",
        "/**:\n  ros__parameters: {horizon: 5.0}",
        "r1: {sfm_predictor: {ros__parameters: {horizon: 5}}}\namcl: {ros__parameters: {a: 1}}",
        "sfm_predictor: {ros__parameters: {horizon: 5}}\n/**: {ros__parameters: {horizon: 2}}",
        "renamed: {ros__parameters: {horizon: 0.5e1}}",
        "horizon:\t5\t# seconds\r\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_parameter_files_as_people_write_them(tmp_path, text, encoding):
    assert loaded(tmp_path, text, encoding) == Config(horizon=5.0)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("horizn: 5", "did you mean 'horizon'"),
        ("modes: 0", "from 1 to 20"),
        ("modes: 2.5", "whole number"),
        ("horizon: soon", "give a number"),
        ("horizon: 4,8", "such as 1.5"),
        ("model: helbig", "did you mean 'helbing'"),
        ("step: 5", "within horizon"),
        ("horizon: 60\nstep: 0.01", "6000 steps"),
        ("constants: {repulson: 1}", "did you mean 'repulsion'"),
        ("horizon: 1\nhorizon: 2", "line 2: 'horizon' is given twice"),
        ("constants: {memory: 1}\nconstants.memory: 0", "'constants.memory' is given twice"),
        ("a:\n\tb: 1", "spaces, not tabs"),
        ("sfm_predictor:\n  horizon: 1", "ros__parameters"),
        ("sfm_predictor:\n  ros__parameters:\n  horizon: 1", "indent it"),
        ("a: " + "[" * 5000, "nest"),  # a newer libyaml says so first, in its own words
        ("a: " + "[" * 33 + "]" * 33, "nested more than 32"),
        ("a: &a [*a]", "itself"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, text, complaint):
    with pytest.raises(InputError, match=f"params.yaml.*{complaint}"):
        loaded(tmp_path, text)


def test_times_reach_the_horizon():
    assert Config().times[[0, -1]] == pytest.approx([0.2, 4.8])
    assert Config(horizon=1, step=0.4).times == pytest.approx([0.4, 0.8, 1.2])
