"""Where a forecast of 100 people spends its time."""

import contextlib
import time
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from benchmarks import pages
from benchmarks.speed.crowds import FRAMES, timer
from sfm_predictor.base.jit import kernels_replaced

# Each stage, and the modules whose kernels it runs.
STAGES = {
    "Site memory: recalling and learning": "memory learning mixtures",
    "Tracks, groups and destinations": (
        "history outliers motion groups belief herding intentions wayfinding"
    ),
    "Plans: gait, walls ahead, routes and their median": "gait cues foresight hypotheses",
    "Intentions and modes, but for the networks": "attention infer choices ways modes manoeuvres",
    "Finding neighbours": "neighbours",
    "The rollout, and writing its paths and spreads": "rollout schedule detours spread",
}
REPEATS = 5


@contextlib.contextmanager
def _timing_kernels() -> Iterator[Counter[str]]:
    """Nanoseconds by module. The kernels must be compiled already."""
    spent: Counter[str] = Counter()

    def timed(kernel: Any) -> Callable[..., Any]:
        module = kernel.__module__.rpartition(".")[2]

        def call(*arguments: Any) -> Any:
            began = time.perf_counter_ns()
            result = kernel(*arguments)
            spent[module] += time.perf_counter_ns() - began
            return result

        return call

    with kernels_replaced(timed):
        yield spent


def _stages(hall: bool) -> list[float]:
    run = timer(100, hall)
    run()
    with _timing_kernels() as spent:
        total = sum(run() for _ in range(REPEATS)) / REPEATS
    scale = 1e-6 / (REPEATS * FRAMES)
    kernels = [scale * sum(spent[one] for one in modules.split()) for modules in STAGES.values()]
    return [*kernels, total - sum(kernels)]


def publish() -> None:
    rows = zip(
        [*STAGES, "The networks, and Python and numpy between the kernels"],
        _stages(False),
        _stages(True),
        strict=True,
    )
    header = ["ms, at 100 people", "Open floor", "Map and memory"]
    pages.publish("contributing.md", "profile", pages.table(header, rows))
