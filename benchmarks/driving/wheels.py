"""The way of a command from the controller to the floor, in the order of Nav2's bring-up."""

from collections import deque
from collections.abc import Callable

import numpy as np

from benchmarks.driving.robots import STOCK_BRAKES, Platform
from sfm_predictor.base.arrays import Floats
from sfm_predictor.guard.limiter import Command, Limiter

# Seconds between commands.
PERIOD = 0.05


class Wheels:
    """A command is a speed and a rate of turn."""

    def __init__(
        self, platform: Platform, guard: Limiter | None, monitor: Callable[..., Floats]
    ) -> None:
        self._brakes, self.guard, self._monitor = np.array(platform.brakes), guard, monitor
        self._smoothed, self.velocity = np.zeros(2), np.zeros(2)
        self._on_the_way = deque([np.zeros(2)] * round(platform.lag / PERIOD))
        if guard:
            guard.footprint, guard.brakes = platform.footprint, platform.brakes

    def obey(self, command: Floats, now: float) -> None:
        command = self._smoothed = self._toward(command, self._smoothed)  # as Nav2's smoother does
        if self.guard:
            command = command * self.guard.share_of(Command(*command.tolist()), now)
        self._on_the_way.append(self._monitor(*command))
        self.velocity = self._toward(self._on_the_way.popleft(), self.velocity)

    def _toward(self, wanted: Floats, present: Floats) -> Floats:
        most = PERIOD * np.where((wanted - present) * present < 0, self._brakes, STOCK_BRAKES)
        return present + (wanted - present).clip(-most, most)
