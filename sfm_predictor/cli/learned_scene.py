"""The scene file in `learn`'s folder: written anew each time, until it is the user's."""

import argparse
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.safeguard import same_file
from sfm_predictor.base.yaml_files import read_yaml
from sfm_predictor.cli import files
from sfm_predictor.cli import options as shared
from sfm_predictor.fitting.site import Places
from sfm_predictor.scene.scene import Scene

_HEADER = """\
# Written by sfm-predictor learn. Rename the destinations, or add walls, as you like:
# learn then uses this file as it is.
"""


def scene_to_use(own: Path, named: str, insisted: bool, options: argparse.Namespace) -> Path | None:
    """`named` is the parameters' scene, and `insisted` whether a user may have put it there."""
    moved = not insisted and Path(named).name == own.name and not Path(named).exists()
    in_use = (moved and own.exists()) or same_file(Path(named), own)
    named = shared.settings_of(options.config, options.param).node.scene if in_use else named
    given = Path(options.scene or named).absolute() if options.scene or named else None
    if given and same_file(given, own):
        return own if own.exists() else None
    if not (files.is_edited(own) or (own.exists() and in_use and (insisted or not given))):
        return given
    if given and len(Scene.load(given).destinations):
        return given
    if given and (lacking := _Layout.of(own).lacks(_Layout.of(given))):
        raise InputError(f"{own} lacks the {lacking} of {given}: make them agree, or remove {own}")
    return own


def scene_text(given: Path | None, frame: str, places: Places) -> str:
    """The given scene, with the destinations."""
    layout = _Layout.of(given) if given else _Layout(frame, "", [])
    content: dict[str, Any] = {key: one for key, one in layout._asdict().items() if one}
    content["destinations"] = places
    text = yaml.safe_dump(content, default_flow_style=None, sort_keys=False, allow_unicode=True)
    return files.with_checksum(_HEADER + text)


class _Layout(NamedTuple):
    """A scene file but for its destinations."""

    frame: str
    map: str
    walls: list[list[float]]

    @classmethod
    def of(cls, path: Path) -> "_Layout":
        scene, content = Scene.load(path), read_yaml(path)
        name = path.name if "image" in content else str(content.get("map") or "").replace("\\", "/")
        return cls(scene.frame, name and str(path.parent / name), scene.walls.tolist())

    def lacks(self, other: "_Layout") -> str:
        lacking = {
            "frame": other.frame != self.frame,
            "map": other.map and not same_file(Path(other.map), Path(self.map)),
            "walls": {*map(tuple, other.walls)} - {*map(tuple, self.walls)},
        }
        return " and ".join(name for name, differs in lacking.items() if differs)
