"""Shares rows of arrays among threads. The kernels release the interpreter's lock."""

import functools
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np

Result = TypeVar("Result")
Rows = TypeVar("Rows", bound=tuple[Any, ...])
# Below this, handing work over costs more than it saves.
LEAST_SHARE = 64


@functools.cache
def _pool(workers: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(workers, thread_name_prefix="sfm_predictor")


def in_parts(threads: int, count: int, work: Callable[[slice], Result]) -> list[Result]:
    parts = max(min(threads, count // LEAST_SHARE), 1)
    first, *rest = (slice(count * k // parts, count * (k + 1) // parts) for k in range(parts))
    others = [_pool(threads - 1).submit(work, rows) for rows in rest]
    return [work(first), *(one.result() for one in others)]


def joined(parts: Sequence[Rows]) -> Rows:
    """Named tuples of arrays, end to end."""
    if len(parts) == 1:
        return parts[0]
    # Working out the type takes numpy long, for arrays with named fields.
    columns = (np.concatenate(one, dtype=one[0].dtype) for one in zip(*parts, strict=True))
    return type(parts[0])(*columns)


def taken(rows: Rows, which: Any) -> Rows:
    """Some rows of a named tuple of arrays, by a slice or by an array of indices."""
    if isinstance(which, slice):
        return type(rows)(*[column[which] for column in rows])
    # Indexing copies named fields one by one, which takes many times longer.
    return type(rows)(*[column.take(which, 0) for column in rows])
