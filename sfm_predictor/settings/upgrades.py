"""Brings what earlier releases stored up to date. Nothing else knows of versions."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sfm_predictor.base.errors import InputError

SITE_MEMORY_VERSION = 3


def upgraded_site_memory(stored: Mapping[str, Any]) -> dict[str, Any]:
    """A site memory's arrays of any version, as the present release writes them."""
    version = int(stored["version"])
    if version > SITE_MEMORY_VERSION:
        raise InputError("is from a newer release: upgrade sfm_predictor")
    # Each floor's arrays have a prefix, which is empty for the first.
    prefixes = [name.removesuffix("states") for name in stored if name.endswith("states")]
    # A floor's number used to be its place in the file.
    lacking: dict[str, Any] = {"numbers": 1 + np.arange(len(prefixes)), "numbered": 0, "lineage": 0}
    if version < 2:
        lacking |= {"floors": 1, "scene": ""}
    for prefix in prefixes if version < 3 else ():
        lacking[f"{prefix}name"] = ""
        lacking[f"{prefix}entered"] = np.zeros_like(stored[f"{prefix}ended"])
        # Without stamps, the memory's own clock still tells a copy of a walk.
        lacking[f"{prefix}stamps"] = stored[f"{prefix}times"]
    return {**lacking, **stored, "version": SITE_MEMORY_VERSION}
