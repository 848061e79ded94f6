"""`sfm-predictor learn`."""

import argparse
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.yaml_files import read_yaml
from sfm_predictor.cli import files, fitting, judging
from sfm_predictor.cli import options as shared
from sfm_predictor.cli.fitting import HELD_BACK
from sfm_predictor.cli.memory import merge_into
from sfm_predictor.drawing.flows import save_flows
from sfm_predictor.evaluation.near_future import LEAST_TRACKS
from sfm_predictor.fitting.site import CALIBRATION, DESTINATIONS, FIRST, Lessons, learn_site
from sfm_predictor.scene.scene import SCENE_KEYS
from sfm_predictor.settings.config import Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, nargs="+", metavar="INPUT", help="bags or tables")
    meaning = "for params.yaml and the files that it names"
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FOLDER", help=meaning)
    shared.add_scene(parser)
    shared.add_reading(parser)


def run(options: argparse.Namespace) -> None:
    settings, folder = shared.settings_of(options.config, options.param), options.output.absolute()
    if (model := settings.config.model) != "full":
        raise InputError(f"model is {model}, which learns nothing of a site: use full")
    if folder.is_file():
        raise InputError(f"{options.output} is a file: name a folder to write into")
    parameters, picture, scene = (
        folder / name for name in ("params.yaml", "flows.png", "scene.yaml")
    )
    given, described = options.scene or settings.node.scene, shared.scene_of(options, settings)
    outputs = [parameters, picture, *([] if described and len(described.destinations) else [scene])]
    with files.staged(outputs, (".yaml", ".png"), [options.config]) as scratch:
        paths, written = files.without_robots(options.input), scratch.named([".yaml", ".png"])
        loaded = judging.load_inputs(paths, options, settings, memory_frame="map")
        recordings = [one.recorded for one in loaded]
        splits = [fitting.split_time(one, HELD_BACK) for one in recordings]
        lessons = learn_site(recordings, splits, settings.config)
        print(*_table(lessons), sep="\n")

        values = _connections(loaded[0]) | settings.changes()
        values["site_memory"] = str(memory := folder / "site_memory.npz")
        if DESTINATIONS in lessons.best or given:
            values["scene"] = str(scene if DESTINATIONS in lessons.best else Path(given).absolute())
        launched = Settings.from_parameters(values)
        if launched.node.frame != settings.node.frame and not options.frame:
            shared.log.warning(
                f"{paths[0]} has no frame '{settings.node.frame}', so the parameters use "
                f"'{launched.node.frame}'. If that moves with the robot, record /tf too"
            )
        # A copy of the shipped values would outlast the upgrades that improve them.
        fitted = lessons.fitted if CALIBRATION in lessons.best or settings.config.fitted else None
        text = fitting.parameter_text(parameters, options, launched, fitted, _verdict(lessons))
        written[parameters].write_text(text, encoding="utf-8")
        if scene in written:
            written[scene].write_text(_scene_text(given, lessons), encoding="utf-8")
        save_flows(lessons.building.by_label(), described, [written[picture]])
        merge_into(memory, [lessons.building])
    print(f"\nros2 launch sfm_predictor predictor.launch.py params_file:={parameters}")


def _connections(loaded: judging.Loaded) -> dict[str, Any]:
    """The parameters that a bag shows. A table says nothing of the robot."""
    return {"frame": loaded.frame, "input_topics": loaded.topics} if loaded.topics else {}


def _scene_text(given: str, lessons: Lessons) -> str:
    """The given scene, with the destinations."""
    content = dict(read_yaml(Path(given))) if given else {"frame": lessons.building.site.frame}
    content = {"map": Path(given).name} if "image" in content else content
    if content.get("map"):
        content["map"] = str(Path(given).absolute().parent / str(content["map"]).replace("\\", "/"))
    content["destinations"] = lessons.places
    scene = {key: content[key] for key in SCENE_KEYS if key in content}
    text = yaml.safe_dump(scene, default_flow_style=None, sort_keys=False, allow_unicode=True)
    return f"# Written by sfm-predictor learn. Rename the destinations as you like.\n{text}"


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
    yield _verdict(lessons)


def _verdict(lessons: Lessons) -> str:
    change = lessons.errors[lessons.best][1] / lessons.errors[()][1] - 1
    way = "lower" if change < 0 else "higher"
    doubt = " (too few walks to be sure)" * (lessons.walks < LEAST_TRACKS)
    return f"With {' and '.join(lessons.best)}, the error is {abs(change):.1%} {way}{doubt}."
