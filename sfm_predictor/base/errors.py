"""How a user is told of trouble: one exception for their mistakes, and one log."""

import difflib
import logging
from collections.abc import Iterable

log = logging.getLogger("sfm_predictor")
# The exit status after an InputError.
MISTAKE = 2
OUT_OF_MEMORY = "out of RAM: free some, or raise the process's limit"


class InputError(ValueError):
    """A user's mistake. The message is one line that names the cause and the cure."""


def unknown(kind: str, name: object, known: Iterable[object]) -> InputError:
    """The error for a name that is none of `known`, with the likeliest correction."""
    names = [str(one) for one in known]
    cure = f"use one of {', '.join(names)}" if names else "none is defined"
    if close := difflib.get_close_matches(str(name), names, n=1):
        cure = f"did you mean '{close[0]}'?"
    return InputError(f"unknown {kind} '{name}': {cure}")
