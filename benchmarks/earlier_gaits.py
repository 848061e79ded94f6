"""Rewrites settings/earlier_gaits.yaml, by which calibrations of earlier releases are upgraded.

Such a calibration includes the gait that was shipped, and was fitted beside the network of its
time. Here the present network is given the gait with which it best imitates those two.
"""

import subprocess
import tempfile
import textwrap
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import yaml

from benchmarks.public_data import data_folder, load
from sfm_predictor import Scene
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.fitting.examples import AHEAD, FITTED, Examples, collect
from sfm_predictor.fitting.linear import fit_gait
from sfm_predictor.inference.model import Model, path_matrix
from sfm_predictor.inference.plan.velocity import extrapolate
from sfm_predictor.settings.fitted import SHIPPED, Fitted
from sfm_predictor.tracking.observation import Observation

# By `fitted.version`: the release's commit, and its file of weights.
RELEASES = {2: ("13d3621", "fitted.npz"), 3: ("f4ff773", "fitted.weights.npz")}
TABLES = "hotel", "zara2", "univ3", "thor1", "magni_a", "dut_intersection", "leg_tracker_loops"
FIRMNESS = 0.1


def _released(commit: str, weights: str, folder: Path) -> Model:
    for name in ("fitted.yaml", weights):
        shown = ["git", "show", f"{commit}:sfm_predictor/settings/{name}"]
        (folder / name).write_bytes(subprocess.check_output(shown, cwd=SHIPPED.parent))
    kept = yaml.safe_load((folder / "fitted.yaml").read_text())["/**"]["ros__parameters"]["fitted"]
    values = {"gait": kept["gait"], "estimators": str(folder / weights)}
    return Model.of(FITTED).with_values(Fitted().updated(values))


def _on_arcs(rng: np.random.Generator) -> Iterator[Recorded]:
    """A simulator's people who turn steadily. Recordings hold none, so networks differ on them."""
    for period in (0.1, 0.4):
        speeds, turns = rng.uniform(0.5, 1.6, 200), rng.normal(0, 0.3, 200)
        times = np.arange(0, 16, period)
        places = 100 * np.arange(200) + speeds / turns * np.exp(1j * np.outer(times, turns))
        frames = (
            (Observation.of(t, range(200), np.c_[at.real, at.imag]), Pose2D())
            for t, at in zip(times, places, strict=True)
        )
        yield Recorded.of("arcs", Scene(), frames)


def _as_forecast_by(model: Model, examples: Examples) -> Examples:
    context, _ = examples.all_at_once()
    return examples._replace(futures=extrapolate(model, context) @ path_matrix(AHEAD).T)


if __name__ == "__main__":
    data = data_folder(__doc__)
    sets = [collect(load(data, table), memory=False) for table in TABLES]
    sets += [collect(one, 2, memory=False) for one in _on_arcs(np.random.default_rng(0))]
    lines = ["# By `fitted.version`: the part of a calibration's gait that the network now gives."]
    for version, release in RELEASES.items():
        with tempfile.TemporaryDirectory() as folder:
            earlier = _released(*release, Path(folder))
        targets = [_as_forecast_by(earlier, examples) for examples in sets]
        lacking = fit_gait(Model.of(FITTED), targets, FIRMNESS).fitted.gait
        gait = ((earlier.fitted.gait - lacking).round(3) + 0.0).ravel().tolist()
        lines += textwrap.wrap(f"version_{version}: {gait}", 100, subsequent_indent="  ")
    SHIPPED.with_name("earlier_gaits.yaml").write_text("\n".join([*lines, ""]), encoding="utf-8")
