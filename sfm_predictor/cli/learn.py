"""The command `sfm-predictor learn`. Its scene file is written anew until it is the user's."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.safeguard import same_file
from sfm_predictor.base.yaml_files import read_yaml
from sfm_predictor.cli import files, judging
from sfm_predictor.cli import options as shared
from sfm_predictor.cli.memory import merge_into
from sfm_predictor.cli.parameter_files import ParameterFile
from sfm_predictor.drawing.flows import save_flows
from sfm_predictor.fitting.gain import HELD_BACK
from sfm_predictor.fitting.site import DESTINATIONS, FIRST, MEMORY, Lessons, Places, learn_site
from sfm_predictor.recordings.recording import BagRecording
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Settings

SCENE_HEADER = """\
# Written by sfm-predictor learn. Rename the destinations, or add walls, as you like:
# learn then uses this file as it is.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, nargs="+", metavar="INPUT", help="bags or tables")
    meaning = "for params.yaml and the files that it names"
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FOLDER", help=meaning)
    shared.add_scene(parser)
    shared.add_reading(parser)
    parser.set_defaults(model=None)


def run(options: argparse.Namespace) -> None:
    folder = options.output.absolute()
    if folder.is_file():
        raise InputError(f"{options.output} is a file: name a folder to write into")
    picture, scene, memory = folder / "flows.png", folder / "scene.yaml", folder / "site_memory.npz"
    file = ParameterFile(folder / "params.yaml", options, own=(scene, memory))
    settings, used = file.settings, _scene_to_use(scene, file, options.scene)
    described = Scene.load(used) if used else None
    complete = used == scene or (described and len(described.destinations))
    with files.staged([file.path, picture] + [scene] * (not complete), [options.config]) as scratch:
        scenes = dict.fromkeys(files.without_robots(options.input), described)
        loaded = judging.load_inputs(scenes, options, settings, memory_frame="map")
        recordings, source = [one.recorded for one in loaded], loaded[0].source
        lessons = learn_site(recordings, settings.config, find_places=not complete)
        print(*_table(lessons), *(verdict := _verdict(lessons)), sep="\n")

        values = settings.changes(settings.config.fitted)
        if isinstance(source, BagRecording):  # which shows the robot's frame and topics
            shown = {"frame": source.intake.frame, "input_topics": source.people_topics}
            values = {name: shown[name] for name in shown if not file.states(name)} | values
        harmful = MEMORY in lessons.gains and MEMORY not in lessons.best
        values["site_memory"] = _unless_chosen(file, "site_memory", "" if harmful else str(memory))
        if DESTINATIONS in lessons.best:
            path = str(scene)
            values["scene"] = path if options.scene else _unless_chosen(file, "scene", path)
        elif not (used and same_file(used, Path(file.held.node.scene))):  # else it stays as typed
            values["scene"] = str(used or "")
        file.settings = Settings.from_parameters(values)
        if (frame := file.settings.node.frame) != settings.node.frame and not options.frame:
            log.warning(
                f"{source.path} has no frame '{settings.node.frame}', so the parameters use "
                f"'{frame}'. If that moves with the robot, record /tf too"
            )
        file.write(scratch, lessons.fitted, " ".join(verdict))
        if not complete:
            layout = _layout(used) if used else {"frame": recordings[0].scene.frame}
            scratch[scene].write_text(_scene_text(layout, lessons.places), encoding="utf-8")
        save_flows(lessons.building.by_label(), described, [scratch[picture]])
        merge_into(memory, [lessons.building])
    print(f"\nros2 launch sfm_predictor predictor.launch.py params_file:={file.path}")


def _scene_to_use(own: Path, file: ParameterFile, chosen: str | None) -> Path | None:
    """The folder's `own` scene if it is the user's or the only one, and else the one given."""
    name = chosen or file.given.node.scene or file.settings.node.scene
    given = Path(name).absolute() if name else None
    # What an earlier run named is no longer there if the folder has been moved.
    ours = given and given.name == own.name and name == file.held.node.scene and not file.edited
    if given and (same_file(given, own) or (ours and own.exists() and not given.exists())):
        return own if own.exists() else None
    if not files.is_edited(own) or (given and len(Scene.load(given).destinations)):
        return given
    held, wanted = _layout(own), _layout(given or own)
    lacks = {
        "frame": wanted["frame"] != held["frame"],
        "map": wanted["map"] and not same_file(Path(wanted["map"]), Path(held["map"])),
        "walls": {*map(tuple, wanted["walls"])} - {*map(tuple, held["walls"])},
    }
    if lacking := " and ".join(part for part in lacks if lacks[part]):
        raise InputError(f"{own} lacks the {lacking} of {given}: make them agree, or remove {own}")
    return own


def _layout(path: Path) -> dict[str, Any]:
    """A scene file's frame, map and walls. The file may itself be a Nav2 map."""
    scene, content = Scene.load(path), read_yaml(path)
    name = path.name if "image" in content else str(content.get("map") or "").replace("\\", "/")
    map_file = name and str(path.parent / name)
    return {"frame": scene.frame, "map": map_file, "walls": scene.walls.tolist()}


def _scene_text(layout: dict[str, Any], places: Places) -> str:
    content = {key: one for key, one in layout.items() if one} | {"destinations": places}
    text = yaml.safe_dump(content, default_flow_style=None, sort_keys=False, allow_unicode=True)
    return files.with_checksum(SCENE_HEADER + text)


def _unless_chosen(file: ParameterFile, name: str, path: str) -> str:
    """The path, unless a user may have named another file by that parameter."""
    chosen = file.held.changes().get(name) if file.states(name) else None
    if chosen and not same_file(Path(chosen), Path(path)):
        log.warning(f"{file.path} keeps its {name}, {chosen}, in place of {path or 'none'}")
    return str(chosen or path)


def _table(lessons: Lessons) -> Iterator[str]:
    yield f"Mean error of whole paths, started anew on the last {HELD_BACK:.0%} of each recording"
    yield f"{'':40}{f'first {FIRST / 60:g} minutes':18}throughout"
    for parts, errors in lessons.errors.items():
        first, whole = (
            f"{error:.3f} m {f'{error / base - 1:+.1%}' * bool(parts)}" if error > 0 else "-"
            for error, base in zip(errors, lessons.errors[()], strict=True)
        )
        yield f"{', '.join(parts) or 'nothing learned':40}{first:18}{whole}".rstrip()


def _verdict(lessons: Lessons) -> list[str]:
    lines = [f"With the {part} alone, {gain}." for part, gain in lessons.gains.items()]
    if MEMORY not in lessons.gains:
        lines.append(
            "The frame is odometry, which moves at each boot, so no destinations are written and "
            "the node will not use the site memory: record with a localiser."
        )
    return [*lines, f"Kept: {', '.join(lessons.best) or 'nothing'}."]
