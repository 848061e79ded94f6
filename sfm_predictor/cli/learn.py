"""The command `sfm-predictor learn`."""

import argparse
import math
from collections.abc import Iterator
from pathlib import Path

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.safeguard import same_file
from sfm_predictor.cli import files, fitting, judging
from sfm_predictor.cli import options as shared
from sfm_predictor.cli.fitting import HELD_BACK
from sfm_predictor.cli.learned_scene import scene_text, scene_to_use
from sfm_predictor.cli.memory import merge_into
from sfm_predictor.cli.parameter_files import ParameterFile
from sfm_predictor.drawing.flows import save_flows
from sfm_predictor.fitting.site import DESTINATIONS, FIRST, MEMORY, Lessons, learn_site
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Settings

# A site memory is not used if it raises the error by more than this share.
TOLERATED_LOSS = 0.01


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
    settings, used = file.settings, scene_to_use(scene, file, options)
    described = Scene.load(used) if used else None
    complete = used == scene or (described and len(described.destinations))
    with files.staged([file.path, picture] + [scene] * (not complete), [options.config]) as scratch:
        paths = files.without_robots(options.input)
        scenes = dict.fromkeys(paths, described)
        loaded = judging.load_inputs(paths, options, settings, scenes, memory_frame="map")
        recordings = [one.recorded for one in loaded]
        splits = [fitting.split_time(one, HELD_BACK) for one in recordings]
        lessons = learn_site(recordings, splits, settings.config, find_destinations=not complete)
        gain = lessons.gains.get(MEMORY)
        if harmful := gain and gain.after > (1 + TOLERATED_LOSS) * gain.before:
            lessons = lessons._replace(best=tuple(one for one in lessons.best if one != MEMORY))
        print(*_table(lessons), *(verdict := _verdict(lessons)), sep="\n")

        # A bag shows the robot's frame and topics, and a table does not.
        shown = {"frame": loaded[0].frame, "input_topics": loaded[0].topics}
        values = {name: shown[name] for name in shown if loaded[0].topics and not file.states(name)}
        values |= settings.changes() | shared.dotted(settings.config.fitted)
        values["site_memory"] = _unless_chosen(file, "site_memory", "" if harmful else str(memory))
        if DESTINATIONS in lessons.best:
            values["scene"] = (
                str(scene) if options.scene else _unless_chosen(file, "scene", str(scene))
            )
        elif not (used and same_file(used, Path(file.held.node.scene))):  # else it stays as typed
            values["scene"] = str(used or "")
        file.settings = Settings.from_parameters(values)
        if (frame := file.settings.node.frame) != settings.node.frame and not options.frame:
            shared.log.warning(
                f"{paths[0]} has no frame '{settings.node.frame}', so the parameters use "
                f"'{frame}'. If that moves with the robot, record /tf too"
            )
        file.write(scratch, lessons.fitted, " ".join(["Written by sfm-predictor learn.", *verdict]))
        if not complete:
            text = scene_text(used, recordings[0].scene.frame, lessons.places)
            scratch[scene].write_text(text, encoding="utf-8")
        save_flows(lessons.building.by_label(), described, [scratch[picture]])
        merge_into(memory, [lessons.building])
    print(f"\nros2 launch sfm_predictor predictor.launch.py params_file:={file.path}")


def _unless_chosen(file: ParameterFile, name: str, path: str) -> str:
    """The path, unless a user may have named another file by that parameter."""
    chosen = file.held.changes().get(name) if file.states(name) else None
    if chosen and not same_file(Path(chosen), Path(path)):
        shared.log.warning(f"{file.path} keeps its {name}, {chosen}, in place of {path or 'none'}")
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
    if MEMORY not in lessons.gains:
        lines.append(
            "The frame is odometry, which moves at each boot, so no destinations are written and "
            "the node will not use the site memory: record with a localiser."
        )
    return [*lines, f"Kept: {', '.join(lessons.best) or 'nothing'}."]
