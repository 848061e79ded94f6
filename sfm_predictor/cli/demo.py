"""`sfm-predictor demo`: a simulated laser's scans, played to the node, scored and drawn."""

import argparse
import dataclasses
import importlib.util
from pathlib import Path

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.files import whole_file
from sfm_predictor.base.geometry import norm
from sfm_predictor.cli.main import main
from sfm_predictor.cli.options import add_model
from sfm_predictor.evaluation.rivals import tuned_filter
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.incoming.trackers import SCAN
from sfm_predictor.messages.outgoing.standard import encode_scan
from sfm_predictor.messages.wire.cdr import to_nanoseconds
from sfm_predictor.papers.simulation.laser import scans_of
from sfm_predictor.papers.simulation.scenario import Scenario
from sfm_predictor.papers.simulation.simulator import PERIOD, Simulator, Tick
from sfm_predictor.recordings.bags.writer import open_mcap
from sfm_predictor.recordings.recording import BagRecording, Reading
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Config, Settings
from sfm_predictor.tracking.tracker import Tracker

# Where the laser stands, out of people's way, and its beams, range and noise. In metres.
LASER, BEAMS, RANGE, NOISE = (14.0, 1.0), 720, 20.0, 0.01
READING, START = Reading(("/scan",)), 1000.0
# Seconds. Later, the lobby is too crowded to make out each person.
PICTURED_UNTIL = "10"
# Metres. A detection and a forecast are of the person who is within this of them.
SAME_PERSON = 0.3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", type=Path, default=Path("out"), help="a folder (default: out)")
    add_model(parser, default="full")


def run(options: argparse.Namespace) -> int:
    scenario = Scenario.load("lobby")
    truth, rng = list(Simulator(scenario).run()), np.random.default_rng(0)
    scans = scans_of(truth, scenario.scene.walls, complex(*LASER), BEAMS)
    bag, picture = options.output / "lobby.mcap", options.output / "demo.png"
    with whole_file(bag) as scratch, open_mcap(scratch) as writer:
        for tick, ranges in zip(truth, scans, strict=True):
            stamp = to_nanoseconds(START + tick.time)
            data = encode_scan(stamp, "laser", ranges + rng.normal(0, NOISE, BEAMS), RANGE)
            writer.write("/scan", SCAN, stamp, data)
    log.info(f"recorded a laser's scans of {len(scenario.people)} people in {bag}")

    forecasts = _forecasts(BagRecording(bag, READING, Settings()), options.model)
    ours, rival = _errors(forecasts, BagRecording(bag, READING, Settings()), truth)
    # The node's messages do not say who avoids whom, so the picture is drawn from the bag.
    flags = ["--topic", "/scan", "--model", options.model, "--end", PICTURED_UNTIL]
    if status := main(["replay", str(bag), *flags, "-o", str(picture)]):
        return status
    print(f"Mean error over the next 4.8 s, in {len(ours)} forecasts from simulated scans:")
    print(f"  sfm_predictor  {ours.mean():.2f} m\n  Kalman filter  {rival.mean():.2f} m")
    print(f"The picture is {picture}")
    return 0


def _forecasts(recording: BagRecording, model: str) -> list[Forecast]:
    if importlib.util.find_spec("rclpy") is None:
        log.warning("rclpy is not installed (PyPI has it for Linux x86-64 only): replaying offline")
        forecaster = Forecaster(Settings(Config(model=model)), None, recording.intake)
        forecasts = []
        for frame in recording.detections():
            forecaster.observe(frame)
            forecasts.append(forecaster.report().forecast)
        return forecasts
    from sfm_predictor.ros.round_trip import round_trip

    log.info("playing it to the node")
    return round_trip((raw.data for raw in recording.bag.messages(["/scan"])), "laser", model)


def _errors(forecasts: list[Forecast], recording: BagRecording, truth: list[Tick]) -> Floats:
    """Our errors and the filter's, for each person who is in view and stays for the horizon."""
    # The filter has each track from before it is confirmed, as the node does.
    tracker, scans = Tracker(Config()), (frame.observation for frame in recording.detections())
    named = [dataclasses.replace(one, ids=[*tracker.update(one)]) for one in scans]
    true_at = [dict(zip(tick.ids, tick.positions - LASER, strict=True)) for tick in truth]
    times, samples = Config().times, []
    for forecast in (one for one in forecasts if one.ids):
        k = round((forecast.stamp - START) / PERIOD)
        found, later = named[k], k + np.rint(times / PERIOD).astype(int)
        if not found.ids or later[-1] >= len(truth):
            continue
        for person in true_at[k].keys() & true_at[later[-1]].keys():
            gaps = [norm(one.positions - true_at[k][person]) for one in (found, forecast)]
            track, row = found.ids[gaps[0].argmin()], gaps[1].argmin()
            if track is not None and max(map(np.min, gaps)) < SAME_PERSON:
                future = [true_at[index][person] for index in later]
                samples.append((track, found.stamp, forecast.path[row], future))
    if not samples:
        raise InputError("no forecasts came back from the node: see its messages above")
    tracks, stamps, paths, futures = map(np.array, zip(*samples, strict=True))
    seen = Recorded("", Scene(), named, {}).as_seen()
    rival, _ = tuned_filter(seen, tracks, stamps, times, futures, np.arange(len(times)))
    return norm(np.array([paths, rival]) - futures).mean(axis=2)
