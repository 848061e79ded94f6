"""`sfm-predictor demo`: a simulated tracker, played to the node, scored and drawn."""

import argparse
import dataclasses
import importlib.util
from pathlib import Path

import numpy as np

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import whole_file
from sfm_predictor.base.geometry import norm
from sfm_predictor.cli.main import main
from sfm_predictor.cli.options import add_model, log
from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.outgoing.standard import encode_pose_array
from sfm_predictor.messages.wire.cdr import to_nanoseconds
from sfm_predictor.recordings.bags.writer import open_mcap
from sfm_predictor.recordings.recording import BagRecording, Reading
from sfm_predictor.settings.config import Config, Settings
from sfm_predictor.simulation.scenario import Scenario, find_scenario
from sfm_predictor.simulation.simulator import PERIOD, Simulator, Tick

TOPIC = "/detections"
NOISE = 0.03
START = 1000.0
SPEED_UP = 2.0
# Seconds. Later, the lobby is too crowded to make out each person.
PICTURED_UNTIL = "10"
# Constant velocity gets the averaging span, in ticks, that suits it best.
SPANS = (2, 4, 8, 12, 16, 20)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", type=Path, default=Path("out"), help="a folder (default: out)")
    add_model(parser, default="full")


def run(options: argparse.Namespace) -> int:
    scenario = Scenario.load("lobby")
    truth = list(Simulator(scenario).run())
    rng = np.random.default_rng(0)
    seen = [one._replace(positions=rng.normal(one.positions, NOISE)) for one in truth]
    bag, picture = options.output / "lobby.mcap", options.output / "demo.png"
    with whole_file(bag) as scratch, open_mcap(scratch) as writer:
        for tick in seen:
            stamp = to_nanoseconds(START + tick.time)
            data = encode_pose_array(stamp, scenario.scene.frame, rng.permutation(tick.positions))
            writer.write(TOPIC, "geometry_msgs/msg/PoseArray", stamp, data)
    log.info(f"recorded {len(scenario.people)} people, as noisy detections with no ids, in {bag}")

    forecasts = _forecasts(BagRecording(bag, Reading(), Settings()), scenario, options.model)
    by_tick = {round((one.stamp - START) / PERIOD): one for one in forecasts if one.ids}
    by_tick = {index: _identified(one, truth[index]) for index, one in by_tick.items()}
    ours, straight, count = _errors(by_tick, truth, seen)
    # The node's messages do not say who avoids whom, so the picture is drawn from the bag.
    scene = ["--scene", str(find_scenario("lobby")), "--model", options.model]
    if status := main(["replay", str(bag), *scene, "--end", PICTURED_UNTIL, "-o", str(picture)]):
        return status
    print(f"Mean error over the next 4.8 s, in {count} forecasts of a simulated crowd:")
    print(f"  sfm_predictor      {ours:.2f} m\n  constant velocity  {straight:.2f} m")
    print(f"The picture is {picture}")
    return 0


def _forecasts(recording: BagRecording, scenario: Scenario, model: str) -> list[Forecast]:
    if importlib.util.find_spec("rclpy") is None:
        log.warning("rclpy is not installed (PyPI has it for Linux x86-64 only): replaying offline")
        forecaster = Forecaster(Settings(Config(model=model)), scenario.scene, recording.intake)
        forecasts = []
        for frame in recording.frames():
            forecaster.observe(frame)
            forecasts.append(forecaster.report().forecast)
        return forecasts
    from sfm_predictor.ros.round_trip import round_trip

    parameters = {
        "input_topics": f"[{TOPIC}]",
        "frame": scenario.scene.frame,
        "scene": f'"{find_scenario("lobby")}"',
        "use_sim_time": "true",
        "max_rate": 50,
        "model": model,
    }
    arguments = [part for name, value in parameters.items() for part in ("-p", f"{name}:={value}")]
    log.info(f"playing it to the node, at {SPEED_UP:g} times real time")
    return round_trip(recording, arguments, SPEED_UP)


def _identified(forecast: Forecast, tick: Tick) -> Forecast:
    """With the simulation's ids for the node's own. Those who have just left keep a mark."""
    ids = [f"({one})" for one in forecast.ids]
    for person, position in zip(tick.ids, tick.positions, strict=True):
        ids[int(norm(forecast.positions - position).argmin())] = str(person)
    return dataclasses.replace(
        forecast, ids=tuple(int(one) if one.isdigit() else one for one in ids)
    )


def _errors(
    forecasts: dict[int, Forecast], truth: list[Tick], seen: list[Tick]
) -> tuple[float, float, int]:
    true_at, seen_at = (
        {
            (k, person): at
            for k, tick in enumerate(ticks)
            for person, at in zip(tick.ids, tick.positions, strict=True)
        }
        for ticks in (truth, seen)
    )
    errors = []
    for k, forecast in forecasts.items():
        later = k + np.round(forecast.times / PERIOD).astype(int)
        for person, path in zip(forecast.ids, forecast.path, strict=True):
            if (k - max(SPANS), person) in seen_at and (later[-1], person) in true_at:
                now = seen_at[k, person]
                lines = [now + np.outer(later - k, now - seen_at[k - n, person]) / n for n in SPANS]
                future = np.array([true_at[index, person] for index in later])
                errors.append(norm(np.array([path, *lines]) - future).mean(axis=1))
    if not errors:
        raise InputError("no forecasts came back from the node: see its messages above")
    means = np.mean(errors, axis=0)
    return means[0], means[1:].min(), len(errors)
