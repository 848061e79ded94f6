"""Reads fitted values of version 1.

Their gait, blend and belief mean what they did. The gait's terms for other people give way to the
intentions, and the templates, with their spread and mixture, to the estimated modes.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

_GAIT_TERMS = 62
_OF_OTHER_PEOPLE = [11, 25, 39, 53, 58, 59, 60, 61]
GAIT_LENGTH = 4 * _GAIT_TERMS
_WIDTHS = "width width_far_out rare_width still_width precedent_width scatter least_width"
# By name, a value of the right length.
RETIRED: dict[str, Any] = {
    "spread": (0.0,) * 34,
    "templates": (0.0,) * 160,
    "template_weights": (0.0,) * 40,
    **{f"mixture.{name}": 0.0 for name in (*_WIDTHS.split(), "template_weight")},
}


def has_first_gait(values: Mapping[str, Any]) -> bool:
    return np.size(np.array(values.get("gait", ()), object)) == GAIT_LENGTH


def upgraded(values: Mapping[str, Any]) -> Mapping[str, Any]:
    if not has_first_gait(values):
        return values
    gait = np.delete(np.reshape(values["gait"], (4, _GAIT_TERMS)), _OF_OTHER_PEOPLE, axis=1)
    # That gait was fitted as the whole correction, so nothing is added to it.
    return {"refinement": 0.0, **values, "gait": gait}
