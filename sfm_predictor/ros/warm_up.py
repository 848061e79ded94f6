"""Compiles or loads every kernel ahead of time, so that the first real frame is answered at once.

numba compiles on one core, and in the order of use. So on a first start a second process works
through the same kernels from the other end, and the two meet in the cache on disk.
"""

import contextlib
import gc
import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from sfm_predictor.base import jit
from sfm_predictor.forecast import Forecast
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Config
from sfm_predictor.tracking.observation import Observation


def warm_up(config: Config, scene: Scene | None) -> Forecast:
    with contextlib.ExitStack() as stack:

        def start_helper() -> None:
            if (os.cpu_count() or 1) < 2 or not jit.can_cache():
                return
            model = json.dumps({"model": config.model, "constants": dict(config.constants)})
            command, quiet = [sys.executable, "-m", __name__, model], subprocess.DEVNULL
            with contextlib.suppress(OSError):  # it only saves time
                helper = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
                stack.enter_context(helper)
                stack.callback(helper.kill)

        stack.enter_context(jit.on_first_compilation(start_helper))
        stack.enter_context(_collecting_seldom())
        return _rehearse(config, scene)


@contextlib.contextmanager
def _collecting_seldom() -> Iterator[None]:
    """The compiler makes so many objects that collecting them takes a tenth of its time."""
    before = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*before)


def _rehearse(config: Config, scene: Scene | None) -> Forecast:
    furnished = Scene(walls=[[0, 1, 9, 1], [4, 0, 4, 0.1]], destinations={"a": [5, 3]})
    for place in (scene or Scene(), furnished):
        pipeline = Pipeline(config, place)
        for tick in range(22):
            walked = 0.5 * min(tick, 6)
            places = [[walked, 0], [9 - walked, 0.2]][: 1 + (tick < 21)]  # one ends up hidden
            pipeline.observe(Observation.of(0.4 * tick, None, places))
        forecast = pipeline.predict(np.array([[0.0, 3.4, 0.0]]))
    return forecast


def _compile_from_the_end(config: Config) -> None:
    """A rehearsal in plain Python shows which kernels are needed, and for which types."""
    from numba import typeof

    needed: dict[Any, tuple[Any, ...]] = {}
    depth = 0

    def uncompiled(kernel: Any) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            nonlocal depth
            if not depth and kernel not in needed:  # those within are compiled with their callers
                needed[kernel] = tuple(map(typeof, arguments))
            depth += 1
            result = kernel.py_func(*arguments)
            depth -= 1
            return result

        return call

    with jit.kernels_replaced(uncompiled):
        _rehearse(config, None)
    for kernel, types in reversed(needed.items()):
        kernel.compile(types)


if __name__ == "__main__":
    with _collecting_seldom():
        _compile_from_the_end(Config(**json.loads(sys.argv[1])))
