import dataclasses
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from sfm_predictor import Config, InputError, Predictor, __version__
from sfm_predictor.base.network import run
from sfm_predictor.fitting.metadata import read_metadata
from sfm_predictor.inference.inputs import INPUTS
from sfm_predictor.settings import weights
from sfm_predictor.settings.fitted import shipped
from sfm_predictor.settings.ros_file import parameter_file
from support.walks import walked

BENCHMARK = Path(__file__).parents[2] / "config/benchmark"


def path_with(config):
    return walked([[0, 0], [1, 0.7]], [[1.2, 0], [1, 0.2]], config=config).predict().path


def test_the_estimators_are_small():
    networks = [getattr(weights.load_weights(), name) for name in weights.WIDTHS]
    assert 10_000 < sum(layer.matrix.size for one in networks for layer in one) < 55_000


def test_written_values_are_read_back(tmp_path):
    values = {f"fitted.{name}": one for name, one in shipped().rounded().items()}
    (tmp_path / "site.yaml").write_text(parameter_file("A comment.", values))
    assert np.array_equal(path_with(Config.load(tmp_path / "site.yaml")), path_with(Config()))


def test_estimators_are_found_beside_their_parameter_file(tmp_path):
    own = weights.load_weights()
    silent = tuple(dataclasses.replace(layer, biases=layer.biases - 9) for layer in own.intentions)
    dataclasses.replace(own, intentions=silent).save(tmp_path / "mine.npz")
    (tmp_path / "site.yaml").write_text("fitted: {estimators: mine.npz}")
    assert not np.allclose(path_with(Config.load(tmp_path / "site.yaml")), path_with(Config()))


def changed(path, **arrays):
    with np.load(path) as archive:
        contents = dict(archive) | arrays
    np.savez(path, **contents)


def bare_array(path):
    with path.open("wb") as file:
        np.save(file, np.zeros(3))


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda path: path.unlink(), "does not exist"),
        (lambda path: path.write_bytes(b""), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes().replace(b"\x3f", b"\x40")), "damaged"),
        (lambda path: changed(path, modes_0=np.zeros((2, 2))), "damaged"),
        (lambda path: changed(path, modes_0=np.array([object()])), "damaged"),
        (lambda path: changed(path, modes_0=np.full((81, 96), np.nan)), "damaged"),
        (bare_array, "damaged"),
    ],
)
def test_unusable_estimators_are_named(tmp_path, spoil, complaint):
    spoil(shutil.copy(weights.SHIPPED, tmp_path / "mine.npz"))
    with pytest.raises(InputError, match=rf"mine\.npz.*{complaint}"):
        Config(fitted={"estimators": tmp_path / "mine.npz"})


def described(path, **changes):
    with np.load(path) as archive:
        about = json.loads(bytes(archive["about"])) | changes
    changed(path, about=json.dumps(about).encode())


def test_the_shipped_weights_say_what_they_are():
    own = weights.load_weights()
    assert all({*names} <= {*INPUTS[network]} for network, names in own.inputs.items())
    assert own.release <= __version__
    assert own.seed == 0
    assert len(own.recordings) > 20
    assert all(len(one.sha256) == 64 and one.licence for one in own.recordings)


@pytest.mark.parametrize("path", [weights.SHIPPED, *sorted(BENCHMARK.glob("*.weights.npz"))])
def test_weights_state_the_collectors_terms(path):
    listed = read_metadata(BENCHMARK / "recordings.yaml")
    stated = {one.name: one.licence for one in weights.load_weights(path).recordings}
    assert stated == {name: listed[name].licence for name in stated}
    assert not any(name.startswith(("atc", "lcas", "sind", "pets", "sdd")) for name in stated)


def test_an_input_that_weights_lack_has_no_weight_wherever_it_stands():
    own = weights.load_weights()
    wanted = {name: ("new", *names[::-1]) for name, names in own.inputs.items()}
    inputs = np.random.default_rng(0).normal(size=(5, len(wanted["velocity"])))
    later = run(own.taking(wanted).velocity, inputs)
    assert later == pytest.approx(run(own.velocity, inputs[:, :0:-1]), abs=1e-4)


def test_weights_of_a_later_release_ask_for_an_upgrade(tmp_path):
    path = Path(shutil.copy(weights.SHIPPED, tmp_path / "format.npz"))
    described(path, version=2)
    with pytest.raises(InputError, match="upgrade"):
        Config(fitted={"estimators": path})
    path = Path(shutil.copy(weights.SHIPPED, tmp_path / "inputs.npz"))
    own = weights.load_weights().inputs
    described(path, inputs={name: ["gaze", *names[1:]] for name, names in own.items()})
    with pytest.raises(InputError, match=r"'gaze'.*upgrade"):
        Predictor(Config(fitted={"estimators": path}))


def test_a_retired_value_belongs_to_the_first_version_only():
    assert Config(fitted={"mixture.width": 0.2, "blend.own": 2}).fitted == {"blend.own": 2}
    with pytest.raises(InputError, match=r"mixture\.width"):
        Config(fitted={"version": 2, "mixture.width": 0.2})
    with pytest.raises(InputError, match="upgrade"):
        Config(fitted={"version": 5})
    with pytest.raises(InputError, match="the text '2'"):
        Config(fitted={"version": "2"})
