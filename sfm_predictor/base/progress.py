"""Shows that a long run is getting on: a bar on a terminal, or a line now and then in a log."""

import sys
from collections.abc import Iterable, Iterator
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")
ON_A_TERMINAL = {"delay": 1, "leave": False}
IN_A_LOG = {"delay": 10, "mininterval": 10, "bar_format": "{desc}: {n}/{total_fmt}{unit}\n"}


def progress(
    items: Iterable[Item], title: str, unit: str, total: int | None = None
) -> Iterator[Item]:
    style = ON_A_TERMINAL if sys.stderr.isatty() else IN_A_LOG
    return iter(tqdm(items, title, total, unit=f" {unit}", **style))
