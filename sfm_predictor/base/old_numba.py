"""Works round a fault of older numbas, such as Humble's.

They know an argument's type again by a fingerprint, and garble any over 40 bytes, as those of our
records are. Nearly every call then adds to a table, which grows by hundreds of megabytes an hour.
"""

import functools
import sys
from typing import Any

import numpy as np


def mend(dispatcher: Any) -> None:
    if _garbles_fingerprints():
        kind: type = type(dispatcher)
        dispatcher.__class__, dispatcher.entries = _mended(kind), {}


@functools.cache
def _garbles_fingerprints() -> bool:
    fingerprint = getattr(sys.modules.get("numba._dispatcher"), "compute_fingerprint", None)
    return bool(
        fingerprint and fingerprint((True, *[0.0] * 64))[:8] != fingerprint((True, *[0.0] * 8))[:8]
    )


@functools.cache
def _mended(kind: type) -> type:
    def call(self: Any, *arguments: Any) -> Any:
        if (key := _types_of(arguments)) not in self.entries:
            self.entries[key] = self.compile(tuple(map(self.typeof_pyval, arguments)))
        return self.entries[key](*arguments)

    return type(kind.__name__, (kind,), {"__call__": call})


def _types_of(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.void):
        return type(value), value.dtype, value.ndim, value.flags.num
    return (type(value), *map(_types_of, value)) if isinstance(value, tuple) else type(value)
