"""The command `sfm-predictor train`."""

import argparse
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.safeguard import note_output
from sfm_predictor.cli import calibrate, files, judging
from sfm_predictor.cli import options as shared
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.fitting.augmentation import examples_of
from sfm_predictor.fitting.gain import HELD_BACK, split_time
from sfm_predictor.fitting.metadata import Metadata, read_metadata, source_of
from sfm_predictor.fitting.simulated import simulated_examples
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Settings
from sfm_predictor.settings.fitted import shipped
from sfm_predictor.settings.parameters import number
from sfm_predictor.settings.weights import weights_beside


def add_arguments(parser: argparse.ArgumentParser) -> None:
    calibrate.add_arguments(parser)
    group = parser.add_argument_group("training")
    meaning = "default: go on from the present weights"
    group.add_argument("--from-scratch", action="store_true", help=meaning)
    group.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    meaning = f"of each recording, to judge the result by (default: {HELD_BACK}). 0: keep it anyhow"
    group.add_argument("--hold-back", type=float, default=HELD_BACK, metavar="SHARE", help=meaning)
    group.add_argument("--licence", default="", metavar="TEXT", help="of the recordings, to note")
    meaning = "each one's licence, scene, weight and copies"
    group.add_argument("--metadata", type=Path, metavar="FILE", help=meaning)


def run(options: argparse.Namespace) -> None:
    from sfm_predictor.fitting.training import train  # so that --help needs no PyTorch

    paths, outputs = files.files_of(options)
    file = calibrate.parameter_output(outputs, options)
    settings, path = file.settings, weights_beside(file.path)
    held_back = number("--hold-back", options.hold_back, 0, 0.9)
    seed, config = int(number("--seed", options.seed, 0, 2**32)), settings.config
    about = _metadata_of(paths, options)
    if not held_back and any(one.suffix.lower() in files.STILLS for one in outputs):
        raise InputError("the picture is of what is held back: leave it out, or --hold-back 0")
    # Only the weights that a parameter file already names may be both read and replaced.
    note_output(path, own := [Path(file.held.config.fitted.get("estimators", ""))])
    with files.staged(outputs, [options.config]) as scratch, TemporaryDirectory() as folder:
        recordings = _load(about, options, settings)
        if held_back:  # so that a recording that can show no gain is refused before the slow work
            calibrate.compare_held_back(recordings, {"before": config}, held_back)
        sets = list(simulated_examples(seed)) if options.from_scratch else []
        total = sum(one.weight for one in about.values())
        for recorded, one in zip(recordings, about.values(), strict=True):
            split = split_time(recorded, held_back)
            sets += examples_of(recorded, one, one.weight / total, seed, split)
        start = None if options.from_scratch else shipped().updated(config.fitted)
        fitted, weights = train(sets, [source_of(*one) for one in about.items()], start, seed)

        better, verdict = True, "Nothing was held back."
        if held_back:
            weights.save(trial := Path(folder, "trial.npz"))
            fitted = fitted._replace(estimators=str(trial))
            better, verdict = calibrate.judge(recordings, config, fitted, scratch, held_back)
        file.write(scratch, fitted._replace(estimators=str(path)) if better else None, verdict)
        if better:
            with files.staged([path], own) as saved:
                weights.save(saved[path])


def _metadata_of(paths: list[Path], options: argparse.Namespace) -> dict[Path, Metadata]:
    given = read_metadata(options.metadata) if options.metadata else {}
    unnamed = [path.name for path in paths if options.metadata and path.name not in given]
    if len(unnamed) == len(paths):
        raise InputError(f"{options.metadata} names none of the inputs, such as {unnamed[0]}")
    if unnamed:
        log.warning(f"{options.metadata} does not name {unnamed[0]}")
    about = {path: given.get(path.name, Metadata()) for path in paths}
    return {p: replace(one, licence=one.licence or options.licence) for p, one in about.items()}


def _load(
    about: dict[Path, Metadata], options: argparse.Namespace, settings: Settings
) -> list[Recorded]:
    own = {path: Scene.load(path.parent / one.scene) for path, one in about.items() if one.scene}
    scenes = dict.fromkeys(about, shared.scene_of(options, settings)) | own
    recordings = [one.recorded for one in judging.load_inputs(scenes, options, settings)]
    for n, (path, one) in enumerate(about.items()):
        if one.truth:
            frames = shared.recording_of(path.parent / one.truth, options, settings, None).frames()
            recordings[n] = recordings[n].with_truth(frame.observation for frame in frames)
    return recordings
