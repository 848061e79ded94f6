"""Compiles or loads every kernel ahead of time, so that the first real frame is answered at once.

numba compiles on one core, and in the order of use. So on a first start a second process works
through the same kernels from the other end, and the two meet in the cache on disk.
"""

import contextlib
import dataclasses
import gc
import json
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from sfm_predictor.base import jit, kernel_cache
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.processes import ending_with_this_thread
from sfm_predictor.evaluation.scorecard import Scorecard
from sfm_predictor.laser.finder import Finder
from sfm_predictor.laser.scan import Scan
from sfm_predictor.messages.outgoing.mask_area import GridShape
from sfm_predictor.messages.outgoing.painting import paint
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Config
from sfm_predictor.tracking.observation import Observation

COMPILING = "compiling the model: until then, forecasts are straight lines"


class WarmUp:
    """Waits for kernels that are on disk. Any others compile on a thread, and until `finish` the
    caller's own runs them uncompiled.
    """

    def __init__(self, config: Config, scene: Scene | None) -> None:
        self._config, self._error = config, list[Exception]()
        self._helper: subprocess.Popen[str] | None = None
        self._settled, self._ended = threading.Event(), threading.Event()
        self._meanwhile = contextlib.ExitStack()
        threading.Thread(target=self._run, name=__name__, args=[scene], daemon=True).start()
        self._settled.wait()
        if self._ended.is_set():
            self.finish()
        else:
            self._meanwhile.enter_context(jit.as_python())

    def finish(self) -> bool:
        """False while it is compiling. Raises what went wrong, if anything did."""
        if not self._ended.is_set():
            return False
        if self._error:
            raise self._error[0]
        self._meanwhile.close()
        return True

    def abandon(self) -> None:
        """The thread cannot be stopped."""
        self._meanwhile.close()
        if self._helper:
            self._helper.kill()

    def _run(self, scene: Scene | None) -> None:
        try:
            with jit.on_first_compilation(self._on_compiling), _collecting_seldom():
                rehearse(self._config, scene)
        except Exception as error:  # reported by the thread that asks
            self._error.append(error)
        if self._helper:
            self._helper.kill()
            self._helper.communicate()
        self._ended.set()
        self._settled.set()

    def _on_compiling(self) -> None:
        jit.announce_compilation(". Until then, forecasts are straight lines")
        self._settled.set()
        if (os.cpu_count() or 1) > 1 and kernel_cache.writable_folder():
            with contextlib.suppress(OSError):  # it only saves time
                self._helper = start_compiling(self._config, "from the end")


def is_compiling() -> bool:
    return any(thread.name == __name__ for thread in threading.enumerate())


def start_compiling(
    config: Config, order: str, environment: Mapping[str, str] | None = None
) -> "subprocess.Popen[str]":
    model = json.dumps({"model": config.model, "constants": dict(config.constants)})
    command, quiet = [sys.executable, "-m", __name__, order, model], subprocess.DEVNULL
    return subprocess.Popen(
        command,
        stdin=quiet,
        stdout=quiet,
        stderr=subprocess.PIPE,
        env=environment,
        text=True,
        preexec_fn=ending_with_this_thread(),
    )


@contextlib.contextmanager
def _collecting_seldom() -> Iterator[None]:
    """The compiler makes so many objects that collecting them takes a tenth of its time."""
    before = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*before)


def rehearse(config: Config, scene: Scene | None) -> None:
    finder, beams = Finder(), np.exp(0.02j * np.arange(50))
    for tick in range(3):  # a leg steps in front of a wall
        ranges = np.where(np.arange(50) // 5 == 5 * tick - 6, 1.0, 3.0)
        finder.find(tick, Scan.of(ranges, beams, 0, 9), Pose2D()).is_empty(beams)
    furnished = Scene(walls=[[0, 1, 9, 1], [4, 0, 4, 0.1]], destinations={"a": [5, 3]})
    for place in (scene or Scene(), furnished):
        pipeline = Pipeline(config, place)
        for tick in range(22):
            walked = 0.5 * min(tick, 6)
            places = [[walked, 0], [9 - walked, 0.2]][: 1 + (tick < 21)]  # one ends up hidden
            pipeline.observe(Observation.of(0.4 * tick, None, places))
        pipeline.observe(Observation.of(0.4 * tick, None, places), screened=True)
        forecast = pipeline.predict(np.array([[0.0, 3.4, 0.0]]))
    paint(np.zeros((2, 2), np.int8), GridShape("", 0, 0, 1, 2, 2), forecast, forecast.radii, 1)
    forecast.path_risk([[[0, 0, 0]]])
    (scorecard := Scorecard()).note(forecast, pipeline.tracker)
    scorecard.note(dataclasses.replace(forecast, stamp=forecast.stamp + 60), pipeline.tracker)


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
        rehearse(config, None)
    for kernel, types in reversed(needed.items()):
        kernel.compile(types)


def _compile_in_order(config: Config) -> None:
    rehearse(config, None)
    if fault := kernel_cache.faults.get("unkept"):
        sys.exit(fault)


if __name__ == "__main__":
    work = _compile_in_order if sys.argv[1] == "in order" else _compile_from_the_end
    with _collecting_seldom():
        work(Config(**json.loads(sys.argv[2])))
