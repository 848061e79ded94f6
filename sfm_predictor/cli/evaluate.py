"""The command `sfm-predictor evaluate`."""

import argparse
import json
from dataclasses import replace
from pathlib import Path

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.files import blaming
from sfm_predictor.cli import files, judging
from sfm_predictor.cli import options as shared
from sfm_predictor.evaluation import report
from sfm_predictor.evaluation.comparison import compare, overall
from sfm_predictor.evaluation.moments import Protocol, saved_building
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.recordings.span import FLOAT_LOSS
from sfm_predictor.settings.config import Config, Settings

SUFFIXES = (".json", *files.STILLS)
DEFAULTS, OVERALL = "defaults", "all recordings"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files.add_files(parser, "INPUT", "bags or tables", SUFFIXES, several=True)
    shared.add_scene(parser)
    shared.add_model(parser, "default: full; repeat it to compare", action="append")
    meaning = f"a ROS parameter file, or '{DEFAULTS}'; repeat it to compare"
    parser.add_argument("--config", type=Path, action="append", metavar="FILE", help=meaning)
    parser.add_argument("--cold", action="store_true", help="show only 2.8 s before each forecast")
    shared.add_span(parser, moments=False)
    shared.add_reading(parser, config=False)


def run(options: argparse.Namespace) -> None:
    paths, outputs = files.files_of(options)
    first, configs = _contenders(options)
    with files.staged(outputs) as scratch:
        saved = next(filter(None, map(saved_building, configs.values())), None)
        scenes = dict.fromkeys(paths, shared.scene_of(options, first))
        loaded = judging.load_inputs(scenes, options, first, saved.site.frame if saved else "")
        comparisons, details = {}, {}
        for recorded, trackers, _ in loaded:
            name, repairs = recorded.name, recorded.repairs
            print(*report.tracker_lines(name, trackers, repairs), "", sep="\n", flush=True)
            if found := compare(recorded, configs, _protocol(recorded, options)):
                comparisons[name] = found
            elif len(loaded) > 1:
                log.warning(f"{name} is left out: nobody is tracked for long enough")
            traits, models = [one._asdict() for one in trackers], found.figures() if found else {}
            details[name] = {"trackers": traits, "repairs": repairs, "models": models}
        if not comparisons:
            needed = min(first.config.horizon, 1)
            raise InputError(f"nobody is tracked for over {needed:g} s: record more")
        total = overall(list(comparisons.values()))
        shown = comparisons | ({OVERALL: total} if len(comparisons) > 1 else {})
        print(*report.table_lines(shown, configs), sep="\n")
        for path in scratch.of(".json"):
            scores = next(iter(total.scores.values()))  # the first model's open the report
            summary = scores.summary() | {
                "horizon": float(total.times.ahead[-1]),
                "modes": {name: config.modes for name, config in configs.items()},
                "models": total.figures(),
                "recordings": details,
            }
            path.write_text(f"{json.dumps(summary, indent=2)}\n", encoding="utf-8")
        if stills := scratch.of(*files.STILLS):
            from sfm_predictor.drawing.charts import save_comparison

            save_comparison(total, stills)


def _contenders(options: argparse.Namespace) -> tuple[Settings, dict[str, Config]]:
    """The first one's settings, and each parameter file with each model, by its name."""
    each, configs = {}, {}
    for name, path in judging.named(options.config).items() if options.config else [("", None)]:
        file = None if path == Path(DEFAULTS) and not Path(DEFAULTS).exists() else path
        for model in options.model or [None]:
            settings = shared.settings_of(file, options.param, model)
            parts = name, settings.config.model if model or not name else ""
            each[", ".join(filter(None, parts))] = settings
    leader, first = next(iter(each.items()))
    for name, one in each.items():
        configs[name] = replace(one.config, horizon=first.config.horizon, step=first.config.step)
        same_input = one.inputs == first.inputs and one.node.scene == first.node.scene
        if not same_input or one.config != configs[name]:
            terms = "horizon, step, scene and choice of people"
            log.warning(f"{name} is judged with the {terms} of {leader}")
    return first, configs


def _protocol(recorded: Recorded, options: argparse.Namespace) -> Protocol:
    span, frames = shared.span_of(options), recorded.observations
    for frame in frames:
        span.advance(frame.stamp)
    with blaming(recorded.name):
        span.check_reached()
    first = frames[0].stamp if frames else 0.0
    start, end = first + span.start - FLOAT_LOSS, first + span.end + FLOAT_LOSS
    return Protocol(cold=options.cold, start=start, end=end)
