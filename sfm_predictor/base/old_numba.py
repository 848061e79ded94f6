"""Works round a fault of older numbas, such as Humble's.

They know an argument's type again by a fingerprint, and garble any over 40 bytes, as those of our
records are. Nearly every call then adds to a table, which grows by hundreds of megabytes an hour.
"""

import sys
from typing import Any

import numpy as np


def without_leak(dispatcher: Any) -> Any:
    """The dispatcher, or on such a numba a function that finds the compiled code by itself."""
    fingerprint = getattr(sys.modules.get("numba._dispatcher"), "compute_fingerprint", None)
    long, short = (True, *[0.0] * 64), (True, *[0.0] * 8)
    if not fingerprint or fingerprint(long)[:8] == fingerprint(short)[:8]:
        return dispatcher
    compiled: dict[Any, Any] = {}

    def call(*arguments: Any) -> Any:
        if (key := _types_of(arguments)) not in compiled:
            compiled[key] = dispatcher.compile(tuple(map(dispatcher.typeof_pyval, arguments)))
        return compiled[key](*arguments)

    return call


def _types_of(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.void):
        return type(value), value.dtype, value.ndim, value.flags.num
    return (type(value), *map(_types_of, value)) if isinstance(value, tuple) else type(value)
