"""Shows that a long run is getting on: a bar on a terminal, or a line now and then in a log."""

import sys
import time
from collections.abc import Iterable, Iterator, Sized
from typing import TypeVar

from tqdm import tqdm

from sfm_predictor.base.errors import log

Item = TypeVar("Item")
# Seconds before the bar appears, and between the lines.
BAR_DELAY, LINE_PERIOD = 1.0, 10.0


def progress(
    items: Iterable[Item], title: str, unit: str, total: int | None = None
) -> Iterator[Item]:
    total = len(items) if isinstance(items, Sized) else total
    rest, on_terminal = iter(items), sys.stderr.isatty()
    # Timed here, since Ubuntu 22.04's tqdm has no `delay`.
    due = time.monotonic() + (BAR_DELAY if on_terminal else LINE_PERIOD)
    for done, item in enumerate(rest, 1):
        yield item
        if time.monotonic() < due:
            continue
        if on_terminal:
            yield from tqdm(rest, title, total, leave=False, unit=f" {unit}", initial=done)
        else:
            of_total = f" of {total}" if total else ""
            log.info(f"{title}: {done}{of_total} {unit}")
            due = time.monotonic() + LINE_PERIOD
