"""Checks that several releases' files share."""

import numpy as np
import yaml

from sfm_predictor.settings.config import Settings


def assert_keeps_every_value(path):
    written = yaml.safe_load(path.read_text())["/**"]["ros__parameters"]
    settings = Settings.load(path)
    read = (
        vars(settings.node) | vars(settings.config) | vars(settings.inputs) | vars(settings.outputs)
    )
    for group in ("fitted", "constants"):
        for key, value in written.pop(group, {}).items():
            assert np.array_equal(read[group][key], value), key
    for key, value in written.items():
        assert read[key] == (tuple(filter(None, value)) if isinstance(value, list) else value), key
