"""Where a forecast of 100 people spends its time."""

import contextlib
import time
from collections import Counter
from collections.abc import Callable
from typing import Any
from unittest import mock

from benchmarks import pages
from benchmarks.speed.crowds import FRAMES, timer
from sfm_predictor.inference import stages
from sfm_predictor.inference.learning import Learner
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.tracking.tracker import Tracker

PARTS = {
    "Tracking": (Tracker, "update"),
    "Learning the site": (Learner, "learn"),
    "The context": (Pipeline, "context"),
    "Plan": (stages, "make_plans"),
    "Intentions": (stages, "estimate_intentions"),
    "Modes": (stages, "propose_modes"),
    "Rollout": (stages, "roll_out"),
    "Uncertainty": (stages, "find_uncertainty"),
}
REPEATS = 5


def _milliseconds(hall: bool) -> list[float]:
    run, spent = timer(100, hall), Counter[str]()

    def timed(title: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            began = time.perf_counter_ns()
            result = function(*arguments)
            spent[title] += time.perf_counter_ns() - began
            return result

        return call

    run()
    with contextlib.ExitStack() as stack:
        for title, (owner, name) in PARTS.items():
            stack.enter_context(mock.patch.object(owner, name, timed(title, getattr(owner, name))))
        total = sum(run() for _ in range(REPEATS)) / REPEATS
    parts = [1e-6 * spent[title] / (REPEATS * FRAMES) for title in PARTS]
    return [*parts, total - sum(parts)]


def publish() -> None:
    rows = zip([*PARTS, "The rest"], _milliseconds(False), _milliseconds(True), strict=True)
    header = ["ms, at 100 people", "Open floor", "Map and memory"]
    pages.publish(pages.METHODS, "profile", pages.table(header, rows))
