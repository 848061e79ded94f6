"""Other social force libraries, on the same crowd."""

import contextlib
import functools
import logging
import os
from pathlib import Path

import jupedsim as jps
import numpy as np

from benchmarks.speed.crowds import Streams, median_ms


def jupedsim(count: int) -> float:
    """48 iterations alone, without building the simulation or reading it out."""
    streams, times = Streams(count), []
    for _ in range(9):
        low, high = -30.0, streams.side + 30
        corners = [(low, low), (high, low), (high, high), (low, high)]
        simulation = jps.Simulation(model=jps.SocialForceModel(), geometry=corners, dt=0.02)
        stage = simulation.add_direct_steering_stage()
        journey = simulation.add_journey(jps.JourneyDescription([stage]))
        for (x, y), (vx, _) in zip(streams.starts, streams.velocities, strict=True):
            parameters = jps.SocialForceModelAgentParameters(
                position=(x, y),
                velocity=(vx, 0),
                journey_id=journey,
                stage_id=stage,
                desired_speed=abs(vx),
                radius=0.2,
            )
            simulation.agent(simulation.add_agent(parameters)).target = (x + 15 * vx, y)
        times.append(median_ms(functools.partial(simulation.iterate, 48), 1))
    return float(np.median(times))


def pysocialforce(count: int, folder: str) -> float:
    with contextlib.ExitStack() as stack:  # importing it opens a log file, and turns on debug logs
        stack.callback(os.chdir, Path.cwd())
        os.chdir(folder)
        import pysocialforce as library
    logging.getLogger().setLevel(logging.WARNING)
    streams = Streams(count)
    state = np.hstack(
        [streams.starts, streams.velocities, streams.starts + 15 * streams.velocities]
    )
    return median_ms(lambda: library.Simulator(state.copy()).step(48), 3)
