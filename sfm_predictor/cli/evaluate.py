"""The command `sfm-predictor evaluate`."""

import argparse
import dataclasses
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import blaming
from sfm_predictor.cli import files, judging
from sfm_predictor.cli import options as shared
from sfm_predictor.evaluation import report
from sfm_predictor.evaluation.comparison import Comparison, compare, overall
from sfm_predictor.evaluation.moments import Protocol
from sfm_predictor.evaluation.remembered import saved_building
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
    contenders = _contenders(options)
    configs, first = _alike(contenders), next(iter(contenders.values()))
    with files.staged(outputs) as scratch:
        saved = next(filter(None, map(saved_building, configs.values())), None)
        frame, comparisons = saved.site.frame if saved else "", {}
        loaded = judging.load_inputs(paths, options, first, memory_frame=frame)
        for recorded, trackers, repairs, *_ in loaded:
            print(*report.tracker_lines(recorded.name, trackers, repairs), "", sep="\n", flush=True)
            if found := compare(recorded, configs, _protocol(recorded, options)):
                comparisons[recorded.name] = found
            elif len(loaded) > 1:
                shared.log.warning(
                    f"{recorded.name} is left out: nobody is tracked for long enough"
                )
        if not comparisons:
            needed = min(first.config.horizon, 1)
            raise InputError(f"nobody is tracked for over {needed:g} s: record more")
        total = overall(list(comparisons.values()))
        shown = comparisons | ({OVERALL: total} if len(comparisons) > 1 else {})
        print(*report.table_lines(shown, configs), sep="\n")
        for path in scratch.of(".json"):
            text = json.dumps(_summary(loaded, comparisons, total, configs), indent=2)
            path.write_text(f"{text}\n", encoding="utf-8")
        if stills := scratch.of(*files.STILLS):
            from sfm_predictor.drawing.charts import save_comparison

            save_comparison(total, stills)


def _contenders(options: argparse.Namespace) -> dict[str, Settings]:
    """The settings of each parameter file with each model, by their names in the report."""
    contenders = {}
    named: Mapping[str, Path | None] = judging.named(options.config or []) or {"": None}
    for name, path in named.items():
        file = None if path == Path(DEFAULTS) and not Path(DEFAULTS).exists() else path
        for model in options.model or [None]:
            settings = shared.settings_of(file, options.param, model)
            parts = name, settings.config.model if model or not name else ""
            contenders[", ".join(filter(None, parts))] = settings
    return contenders


def _alike(contenders: Mapping[str, Settings]) -> dict[str, Config]:
    """The contenders with the first one's horizon and step, so that they can be compared."""
    (leader, first), *others = contenders.items()

    def terms(settings: Settings) -> tuple[Any, ...]:
        return settings.config.horizon, settings.config.step, settings.inputs, settings.node.scene

    for name, settings in others:
        if terms(settings) != terms(first):
            shared.log.warning(
                f"{name} is judged with the horizon, step, scene and choice of people of {leader}"
            )
    times: dict[str, Any] = {"horizon": first.config.horizon, "step": first.config.step}
    return {name: dataclasses.replace(one.config, **times) for name, one in contenders.items()}


def _protocol(recorded: Recorded, options: argparse.Namespace) -> Protocol:
    span, frames = shared.span_of(options), recorded.observations
    for frame in frames:
        span.advance(frame.stamp)
    with blaming(recorded.name):
        span.check_reached()
    first = frames[0].stamp if frames else 0.0
    start, end = first + span.start - FLOAT_LOSS, first + span.end + FLOAT_LOSS
    return Protocol(cold=options.cold, start=start, end=end)


def _summary(
    loaded: Sequence[judging.Loaded],
    comparisons: Mapping[str, Comparison],
    total: Comparison,
    configs: Mapping[str, Config],
) -> dict[str, Any]:
    """The JSON report, which opens with the first model's figures for whole paths."""
    scores = next(iter(total.scores.values()))
    recordings = {
        recorded.name: {
            "trackers": [one._asdict() for one in trackers],
            "repairs": repairs,
            "models": comparisons[recorded.name].figures() if recorded.name in comparisons else {},
        }
        for recorded, trackers, repairs, *_ in loaded
    }
    return {
        **(scores.summary() if scores.samples else {"samples": 0}),
        "horizon": float(total.times.ahead[-1]),
        "modes": {name: config.modes for name, config in configs.items()},
        "models": total.figures(),
        "recordings": recordings,
    }
