"""`sfm-predictor learn`."""

import argparse
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.safeguard import same_file
from sfm_predictor.cli import files, fitting, judging
from sfm_predictor.cli import options as shared
from sfm_predictor.cli.fitting import HELD_BACK
from sfm_predictor.cli.learned_scene import scene_text, scene_to_use
from sfm_predictor.cli.memory import merge_into
from sfm_predictor.cli.parameter_files import (
    edited_in,
    held_in,
    in_full,
    parameter_text,
    settings_for,
)
from sfm_predictor.drawing.flows import save_flows
from sfm_predictor.fitting.site import DESTINATIONS, FIRST, MEMORY, Lessons, learn_site
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, nargs="+", metavar="INPUT", help="bags or tables")
    meaning = "for params.yaml and the files that it names"
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FOLDER", help=meaning)
    shared.add_scene(parser)
    shared.add_reading(parser)


def run(options: argparse.Namespace) -> None:
    folder = options.output.absolute()
    if folder.is_file():
        raise InputError(f"{options.output} is a file: name a folder to write into")
    parameters, picture, scene, memory = (
        folder / name for name in ("params.yaml", "flows.png", "scene.yaml", "site_memory.npz")
    )
    settings = settings_for(parameters, options, own=(scene, memory))
    if (model := settings.config.model) != "full":
        raise InputError(f"model is {model}, which learns nothing of a site: use full")
    used = scene_to_use(scene, settings.node.scene, files.is_edited(parameters), options)
    described = Scene.load(used) if used else None
    complete = used == scene or (described and len(described.destinations))
    outputs = [parameters, picture, *([] if complete else [scene])]
    with files.staged(outputs, (".yaml", ".png"), [options.config]) as scratch:
        paths, written = files.without_robots(options.input), scratch.named([".yaml", ".png"])
        scenes = dict.fromkeys(paths, described)
        loaded = judging.load_inputs(paths, options, settings, scenes, memory_frame="map")
        recordings = [one.recorded for one in loaded]
        splits = [fitting.split_time(one, HELD_BACK) for one in recordings]
        lessons = learn_site(recordings, splits, settings.config, find_destinations=not complete)
        print(*_table(lessons), *(verdict := _verdict(lessons)), sep="\n")

        values = _connections(loaded[0], parameters) | settings.changes()
        values["site_memory"] = _unless_chosen(parameters, "site_memory", memory)
        if not (used and same_file(used, Path(held_in(parameters).node.scene))):  # as typed
            values["scene"] = str(used or "")
        if DESTINATIONS in lessons.best:
            values["scene"] = (
                str(scene) if options.scene else _unless_chosen(parameters, "scene", scene)
            )
        launched = Settings.from_parameters(values | in_full(settings.config.fitted))
        if launched.node.frame != settings.node.frame and not options.frame:
            shared.log.warning(
                f"{paths[0]} has no frame '{settings.node.frame}', so the parameters use "
                f"'{launched.node.frame}'. If that moves with the robot, record /tf too"
            )
        comment = " ".join(["Written by sfm-predictor learn.", *verdict])
        text = parameter_text(parameters, launched, lessons.fitted, comment)
        written[parameters].write_text(text, encoding="utf-8")
        if scene in written:
            text = scene_text(used, recordings[0].scene.frame, lessons.places)
            written[scene].write_text(text, encoding="utf-8")
        save_flows(lessons.building.by_label(), described, [written[picture]])
        merge_into(memory, [lessons.building])
    print(f"\nros2 launch sfm_predictor predictor.launch.py params_file:={parameters}")


def _connections(loaded: judging.Loaded, parameters: Path) -> dict[str, Any]:
    """The parameters that a bag shows, and no user has set. A table says nothing of the robot."""
    shown = {"frame": loaded.frame, "input_topics": loaded.topics} if loaded.topics else {}
    return {name: shown[name] for name in shown if name not in edited_in(parameters, shown)}


def _unless_chosen(parameters: Path, name: str, path: Path) -> str:
    """The path, unless a user has named another file by that parameter."""
    chosen = held_in(parameters).changes().get(name) if edited_in(parameters, [name]) else None
    if chosen and not same_file(Path(chosen), path):
        shared.log.warning(
            f"{parameters} keeps its {name}, {chosen}. What was learned is in {path}"
        )
    return str(chosen or path)


def _table(lessons: Lessons) -> Iterator[str]:
    yield f"Mean error of whole paths, started anew on the last {HELD_BACK:.0%} of each recording"
    yield f"{'':40}{f'first {FIRST / 60:g} minutes':18}throughout"
    for parts, found in lessons.errors.items():
        cells = (
            "-"
            if math.isnan(error)
            else f"{error:.3f} m {f'{error / base - 1:+.1%}' * bool(parts)}"
            for error, base in zip(found, lessons.errors[()], strict=True)
        )
        name = ", ".join(parts) or "nothing learned"
        yield (f"{name:40}" + "".join(f"{one:18}" for one in cells)).rstrip()


def _verdict(lessons: Lessons) -> list[str]:
    lines = [f"With the {part} alone, {gain}." for part, gain in lessons.gains.items()]
    if MEMORY not in lessons.best:
        lines.append(
            "The frame is odometry, which moves at each boot, so no destinations are written and "
            "the node will not use the site memory: record with a localiser."
        )
    return [*lines, f"Kept: {', '.join(lessons.best) or 'nothing'}."]
