"""Ties a child process's life to ours."""

import ctypes
import signal
import sys
from collections.abc import Callable

_PR_SET_PDEATHSIG = 1


def ending_with_this_thread(number: int = signal.SIGKILL) -> Callable[[], object] | None:
    """A `preexec_fn`. Linux then sends the child this signal, even if we are killed outright."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(_PR_SET_PDEATHSIG, int(number))
