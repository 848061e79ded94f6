"""The command `sfm-predictor simulate`."""

import argparse
import contextlib
import dataclasses

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import blaming
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.progress import progress
from sfm_predictor.cli import files
from sfm_predictor.cli import options as shared
from sfm_predictor.drawing.stills import Album, Backdrop
from sfm_predictor.forecast import INTENTIONS
from sfm_predictor.messages.outgoing.sightings import encode_people
from sfm_predictor.messages.wire.cdr import to_nanoseconds
from sfm_predictor.messages.wire.names import MARKERS
from sfm_predictor.papers.simulation.scenario import Scenario, shipped_names
from sfm_predictor.papers.simulation.simulator import PERIOD, Simulator, Tick
from sfm_predictor.recordings.bags.writer import open_mcap
from sfm_predictor.recordings.tables.writer import cell
from sfm_predictor.settings.parameters import number

SUFFIXES = (".csv", ".mcap", *files.STILLS, ".gif")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    meaning = f"a file, or one of {', '.join(shipped_names())}"
    files.add_files(parser, "SCENARIO", meaning, SUFFIXES, "a table")
    shared.add_model(parser, "default: the scenario's own, else full")
    shared.add_parameters(parser, "set `model`, or a constant as in constants.NAME; may repeat")
    parser.add_argument("--seed", type=int, default=0, help="fixes the result (default: 0)")
    shared.add_span(parser)


def run(options: argparse.Namespace) -> None:
    (name,), outputs = files.files_of(options)
    number("--seed", options.seed, 0)
    scenario, span = _as_asked(Scenario.load(name), options), shared.span_of(options)
    scene, backdrop = scenario.scene, Backdrop(scenario.scene, Pose2D())
    with blaming(name):
        simulator = Simulator(scenario, options.seed)
    with files.staged(outputs) as scratch, contextlib.ExitStack() as stack:
        tables = files.open_tables(stack, scratch, "t,id,x,y,intention,destination")
        bags = [stack.enter_context(open_mcap(path)) for path in scratch.of(".mcap")]
        stills, films = scratch.of(*files.STILLS), scratch.of(".gif")
        album = Album(span, film=bool(films), tracks=bool(stills))
        total = round(scenario.duration / PERIOD) + 1
        for tick in progress(simulator.run(), "simulating", "ticks", total):
            span.advance(tick.time)
            for table in tables if span.picked else ():
                table.write(_rows(tick, scene.destination_names))
            for bag in bags if span.within else ():
                stamp = max(to_nanoseconds(tick.time), 1)  # zero would mean that there is none
                people = encode_people(stamp, scene.frame, tick.ids, tick.positions)
                bag.write("/people", MARKERS, stamp, people)
            if stills or films:
                album.see(tick.ids, tick.positions)
                if album.wants_one():
                    album.snap(None, backdrop)
            if span.is_over(moments_only=not (bags or films)):
                break
        span.check_reached()
        if stills or films:
            from sfm_predictor.drawing import pictures

            album.backdrop = backdrop
            pictures.save_album(album, stills, films, f"{name.stem} ({scenario.model})")


def _as_asked(scenario: Scenario, options: argparse.Namespace) -> Scenario:
    """The scenario with the model and the constants of --model and -p."""
    parameters = [f"model:={scenario.model}", *options.param]
    settings = shared.settings_of(None, parameters, options.model)
    for name in settings.changes():
        if name != "model" and not name.startswith("constants."):
            raise InputError(f"{name} is for forecasts: a simulation takes model and constants")
    constants = {**scenario.constants, **settings.config.constants}
    return dataclasses.replace(scenario, model=settings.config.model, constants=constants)


def _rows(tick: Tick, destination_names: tuple[str, ...]) -> str:
    names = [*map(cell, destination_names), ""]  # the last is for people with no goal
    rows = zip(tick.ids, tick.positions.tolist(), tick.behaviours, tick.goals, strict=True)
    return "".join(
        f"{tick.time:.1f},{cell(person)},{x:.4f},{y:.4f},{INTENTIONS[behaviour]},{names[goal]}\n"
        for person, (x, y), behaviour, goal in rows
    )
