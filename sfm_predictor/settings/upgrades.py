"""Brings what earlier releases stored up to date. Nothing else knows of versions."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.yaml_files import read_yaml
from sfm_predictor.settings.bodies import AUTOWARE_CLASSES
from sfm_predictor.settings.parameters import number

SITE_MEMORY_VERSION, FITTED_VERSION, WEIGHTS_VERSION = 3, 4, 1
# The first version's values for the modes, which a network now places.
_RETIRED = ("spread", "templates", "template_weights", "mixture.")


def upgraded_class(name: str) -> str:
    """One of `person_classes`, in which release 0.2.0 listed Autoware's by number."""
    return {f"autoware class {n}": one for n, one in enumerate(AUTOWARE_CLASSES)}.get(name, name)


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


def upgraded_parameters(text: str) -> str:
    """A parameter file's text. Release 0.4.1 wrote an emoji as JSON's two escapes, unlike YAML."""
    pair = r"\\ud[89ab][\da-f]{2}\\ud[c-f][\da-f]{2}"
    return re.sub(pair, lambda found: json.loads(f'"{found[0]}"'), text)


def upgraded_fitted(stored: Mapping[str, Any]) -> dict[str, Any]:
    """Fitted values of any version, or of none, as the present release means them."""
    version, values = stored.get("version", 1), dict(stored)
    if isinstance(version, str):
        raise InputError(f"fitted.version is the text {version!r}: give a bare number")
    if version not in range(1, FITTED_VERSION + 1):
        raise InputError(
            f"fitted.version is {version}, not 1 to {FITTED_VERSION}: upgrade sfm_predictor"
        )
    if version == 1:
        values = {name: one for name, one in values.items() if not str(name).startswith(_RETIRED)}
    try:
        gait = np.array(values.get("gait", ()), float)
    except (TypeError, ValueError):
        return values  # the caller names what is wrong
    if version == 1 and gait.size == 4 * 62:
        # It was the whole correction, and had terms for other people.
        kept = np.delete(gait.reshape(4, 62), [11, 25, 39, 53, 58, 59, 60, 61], axis=1)
        values = {"refinement": 0.0} | values | {"gait": kept.ravel().tolist()}
    elif version in (2, 3) and gait.shape == (4 * 54,) and not values.get("estimators"):
        # It included the gait that was shipped, whose part the shipped network now plays.
        shipped = read_yaml(Path(__file__).with_name("earlier_gaits.yaml"))[f"version_{version:g}"]
        share = number("fitted.refinement", values.get("refinement", 1), 0)
        values["gait"] = (gait - share * np.array(shipped)).round(6).tolist()
    return values | {"version": FITTED_VERSION} if "version" in values else values


def upgraded_weights(stored: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The arrays of a file of weights, and what it says of itself."""
    if "about" in stored:
        about = json.loads(bytes(stored["about"]))
        if about["version"] != WEIGHTS_VERSION:
            raise InputError(f"is of version {about['version']}: upgrade sfm_predictor")
        return dict(stored), about

    def vectors(*names: str) -> list[str]:
        return [f"{name}.{axis}" for name in names for axis in ("along", "across")]

    # Release 0.2.0 did not name its networks' inputs.
    track = "speed log_speed running jitter zigzag just_seen age period noise has_velocity "
    track += "recent_scatter scatter "
    moves = vectors("velocity", *(f"residuals.{k}" for k in range(12)))
    pair = "distance time_to_closest closest_distance relative_speed mean_relative_speed speed "
    pair += "other_speed jitter other_jitter age other_age candidate_share has_side crowding"
    offsets = "offset closest_offset relative_velocity mean_relative_velocity other_velocity "
    offsets += "final_offset acceleration other_acceleration"
    plan = "follows avoids candidate_share candidate_scatter_along candidate_scatter_across "
    plan += "known_and_open unsteadiness"
    inputs = {
        "velocity": track.split() + moves,
        "intentions": pair.split() + vectors(*offsets.split()),
        "modes": [
            *(track + plan).split(),
            *(f"strengths.{k}" for k in range(5)),
            *(f"cluster_shares.{k}" for k in range(4)),
            *moves,
            *vectors(*(f"changes.{k}" for k in range(3))),
            *vectors(*(f"offsets.{at}.{k}" for at in range(2) for k in range(5))),
        ],
    }
    renamed = {name.replace("gait", "velocity"): one for name, one in stored.items()}
    return renamed, {"release": "0.2.0", "seed": 0, "recordings": [], "inputs": inputs}
