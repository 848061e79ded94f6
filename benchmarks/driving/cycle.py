"""What the critic adds to MPPI's cycle."""

from pathlib import Path

import numpy as np

from benchmarks.driving.crowds import TICK, Marching
from benchmarks.driving.foresight import DEFAULTS, Ours
from benchmarks.driving.rows import WITH_CRITIC, started
from sfm_predictor import Forecast
from sfm_predictor.ros.round_trip import keep_dds_local

PEOPLE, WITHIN, CROWDS = 20, 5.0, 8
WATCHED, TIMED = 20, 40  # ticks


def cycle_times(program: Path) -> tuple[float, float]:
    """Median seconds with nobody in the forecast, and with everybody. The two take turns."""
    keep_dds_local()
    rng = np.random.default_rng(0)
    cycles: tuple[list[float], list[float]] = [], []
    for _ in range(CROWDS):
        ways = np.exp(2j * np.pi * rng.random((2, PEOPLE)))
        places, velocities = ways * [WITHIN * np.sqrt(rng.random(PEOPLE)), np.ones(PEOPLE)]
        halfway = TICK * (WATCHED + TIMED / 2)
        crowd = Marching(places.view(float), velocities.view(float), halfway)
        ours = Ours(crowd)
        with started(program, WITH_CRITIC, crowd) as robot:
            for tick in range(1, WATCHED + TIMED):
                now, told = tick * TICK, tick % 2
                ours.see(now, crowd.step(None))
                if tick >= WATCHED:
                    nobody = Forecast.of_nobody(now, DEFAULTS.times)
                    forecast = ours.predict(robot.timed_plan()) if told else nobody
                    robot.cycles = cycles[told]
                    robot.tick(now, {}, forecast)
    return float(np.median(cycles[0])), float(np.median(cycles[1]))
