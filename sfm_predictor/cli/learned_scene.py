"""The scene file in `learn`'s folder: written anew each time, until it is the user's."""

import argparse
from pathlib import Path
from typing import Any

import yaml

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.safeguard import same_file
from sfm_predictor.base.yaml_files import read_yaml
from sfm_predictor.cli import files
from sfm_predictor.cli import options as shared
from sfm_predictor.cli.parameter_files import ParameterFile
from sfm_predictor.fitting.site import Places
from sfm_predictor.scene.scene import Scene

_HEADER = """\
# Written by sfm-predictor learn. Rename the destinations, or add walls, as you like:
# learn then uses this file as it is.
"""


def scene_to_use(own: Path, parameters: ParameterFile, options: argparse.Namespace) -> Path | None:
    """The folder's `own` scene if it is the user's or the only one, and else the one given."""
    named = Path(parameters.settings.node.scene)
    moved = named.name == own.name and not named.exists() and not parameters.edited
    in_use = same_file(named, own) or (moved and own.exists())
    source = shared.settings_of(options.config, options.param) if in_use else parameters.settings
    given = Path(name).absolute() if (name := options.scene or source.node.scene) else None
    if same_file(given, own) if given else in_use:
        return own if own.exists() else None
    if not files.is_edited(own) or (given and len(Scene.load(given).destinations)):
        return given
    if given and (lacking := _lacking(_layout(own), _layout(given))):
        raise InputError(f"{own} lacks the {lacking} of {given}: make them agree, or remove {own}")
    return own


def scene_text(given: Path | None, frame: str, places: Places) -> str:
    """The text of the given scene, with these destinations."""
    layout = _layout(given) if given else {"frame": frame}
    content = {key: one for key, one in layout.items() if one} | {"destinations": places}
    text = yaml.safe_dump(content, default_flow_style=None, sort_keys=False, allow_unicode=True)
    return files.with_checksum(_HEADER + text)


def _layout(path: Path) -> dict[str, Any]:
    """A scene file's frame, map and walls. The file may itself be a Nav2 map."""
    scene, content = Scene.load(path), read_yaml(path)
    name = path.name if "image" in content else str(content.get("map") or "").replace("\\", "/")
    map_file = name and str(path.parent / name)
    return {"frame": scene.frame, "map": map_file, "walls": scene.walls.tolist()}


def _lacking(own: dict[str, Any], given: dict[str, Any]) -> str:
    """The names of the parts of the `given` layout that are not in the `own`."""
    lacking = {
        "frame": given["frame"] != own["frame"],
        "map": given["map"] and not same_file(Path(given["map"]), Path(own["map"])),
        "walls": {*map(tuple, given["walls"])} - {*map(tuple, own["walls"])},
    }
    return " and ".join(name for name, differs in lacking.items() if differs)
