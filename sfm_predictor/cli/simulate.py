"""`sfm-predictor simulate`."""

import argparse
import contextlib
import dataclasses
from pathlib import Path

import numpy as np
from tqdm import tqdm

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.files import blaming
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.cli import options as shared
from sfm_predictor.drawing.stills import Album
from sfm_predictor.forecast import INTENTIONS, PersonId
from sfm_predictor.messages.outgoing.marker_writer import encode_people
from sfm_predictor.messages.wire.cdr import to_nanoseconds
from sfm_predictor.messages.wire.names import MARKERS
from sfm_predictor.recordings.bags.writer import open_mcap
from sfm_predictor.recordings.tables.writer import cell
from sfm_predictor.settings.parameters import number
from sfm_predictor.settings.presets import PRESETS
from sfm_predictor.simulation.scenario import Scenario, shipped_names
from sfm_predictor.simulation.simulator import PERIOD, Simulator, Tick

SUFFIXES = (".csv", ".mcap", ".png", ".gif")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", help=f"a file, or one of {', '.join(shipped_names())}")
    parser.add_argument("--model", choices=PRESETS, help="default: the scenario's own, else full")
    parser.add_argument("--seed", type=int, default=0, help="fixes the result (default: 0)")
    shared.add_outputs(parser, SUFFIXES, "the table")


def run(options: argparse.Namespace) -> None:
    number("--seed", options.seed, 0)
    scenario = Scenario.load(options.scenario)
    scenario = dataclasses.replace(scenario, model=options.model or scenario.model)
    scene = scenario.scene
    with blaming(options.scenario):
        simulator = Simulator(scenario, options.seed)
    with shared.staged(options.output, SUFFIXES) as scratch, contextlib.ExitStack() as stack:
        tables = shared.open_tables(stack, scratch, "t,id,x,y,intention,destination")
        bags = [stack.enter_context(open_mcap(path)) for path in scratch[".mcap"]]
        album = Album(film=True)
        tracks: dict[PersonId, list[Floats]] = {}
        total = round(scenario.duration / PERIOD) + 1
        for tick in tqdm(
            simulator.run(), "simulating", total, unit=" ticks", delay=1, disable=None
        ):
            for table in tables:
                table.write(_rows(tick, scene.destination_names))
            for bag in bags:
                # A stamp of zero would mean that there is none.
                stamp = max(to_nanoseconds(tick.time), 1)
                bag.write(
                    "/people",
                    MARKERS,
                    stamp,
                    encode_people(stamp, scene.frame, tick.ids, tick.positions),
                )
            if scratch[".gif"]:
                album.see(tick.time, tick.ids, tick.positions)
                album.snap(None, Pose2D())
            if scratch[".png"]:
                for person, position in zip(tick.ids, tick.positions, strict=True):
                    tracks.setdefault(person, []).append(position)
        if scratch[".png"] or scratch[".gif"]:
            from sfm_predictor.drawing import pictures

            title = f"{Path(options.scenario).stem}: {scenario.model}, in metres"
            for path in scratch[".png"]:
                pictures.save_tracks(
                    {k: np.array(v) for k, v in tracks.items()}, scene, path, title
                )
            for path in scratch[".gif"]:
                pictures.save_film(album, scene, path)


def _rows(tick: Tick, destination_names: tuple[str, ...]) -> str:
    names = [*map(cell, destination_names), ""]  # the last is for people with no goal
    rows = zip(tick.ids, tick.positions.tolist(), tick.behaviours, tick.goals, strict=True)
    return "".join(
        f"{tick.time:.1f},{cell(person)},{x:.4f},{y:.4f},{INTENTIONS[behaviour]},{names[goal]}\n"
        for person, (x, y), behaviour, goal in rows
    )
