"""Checks that several releases' files share."""

import subprocess
import sys

import numpy as np
import yaml

from sfm_predictor import Config, Predictor
from sfm_predictor.settings.config import Settings

# What these come to is tested by the accuracy of the forecasts that they give.
UPGRADED = ("version", "gait", "spread", "template", "mixture.")


def assert_keeps_every_value(path):
    written = yaml.safe_load(path.read_text())["/**"]["ros__parameters"]
    settings = Settings.load(path)
    read = (
        vars(settings.node) | vars(settings.config) | vars(settings.inputs) | vars(settings.outputs)
    )
    for group in ("fitted", "constants"):
        for key, value in written.pop(group, {}).items():
            assert key.startswith(UPGRADED) or read[group][key] == value, key
    for key, value in written.items():
        assert read[key] == (tuple(filter(None, value)) if isinstance(value, list) else value), key


def assert_runs_unchanged(program, folder):
    done = subprocess.run([sys.executable, program, folder], capture_output=True, text=True)
    assert done.stdout.endswith("done\n"), done.stderr


def assert_memory_opens_whole(original, folder, records):
    """One of version 3, with two destinations on a floor called `ground`."""
    copy = folder / "site.npz"
    copy.write_bytes(original.read_bytes())
    predictor = Predictor(Config(site_memory=copy, floor="ground"))
    assert len(predictor.predict().destinations) == 2
    assert predictor.save_site_memory()
    with np.load(original) as before, np.load(copy) as after:
        assert (before["version"], len(before["states"])) == (3, records)
        assert all(np.array_equal(before[name], after[name]) for name in set(before) - {"version"})
