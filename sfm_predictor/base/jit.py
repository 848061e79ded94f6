"""Compiles the inner loops with numba, or runs them as they are where it is missing."""

import contextlib
import functools
import hashlib
import importlib
import logging
import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import numpy as np


def _import_numba() -> tuple[Any, str]:
    """numba or None, and what is wrong with it."""
    # numba needs no coverage, but fails beside Ubuntu 24.04's, which comes with colcon.
    coverage = sys.modules.get("coverage")
    sys.modules["coverage"] = None  # type: ignore[assignment]
    try:
        return importlib.import_module("numba"), ""
    except Exception as error:
        absent = isinstance(error, ModuleNotFoundError) and error.name == "numba"
        return (
            None,
            "is missing" if absent else f"fails on import ({type(error).__name__}: {error})",
        )
    finally:
        del sys.modules["coverage"]
        if coverage:
            sys.modules["coverage"] = coverage


numba, _numba_fault = _import_numba()
COMPILED = numba is not None

Function = TypeVar("Function", bound=Callable[..., Any])

_OWN_IMPORT = re.compile(r"^from (sfm_predictor\.[\w.]+) import", re.MULTILINE)
_ANNOUNCED = "SFM_PREDICTOR_SAID_COMPILING"
# Leaves out the flags that assume there is no NaN or infinity.
_FAST_MATH = {"contract", "arcp", "reassoc", "nsz"}
# For a constant that a helper is given, since numba would compile it again for that very value.
any_int: Any = np.int64


def kernel(function: Function) -> Function:
    """Compile `function` on its first call, and keep the machine code on disk.

    It may make no arrays, and so need not count references, which can cost more than the work.
    """
    return _compile(function, cached=True, _nrt=False)


def allocating(function: Function) -> Function:
    """A kernel that makes arrays."""
    return _compile(function, cached=True)


def helper(function: Function) -> Function:
    """Pasted into the kernels that call it. Python must not: that way in is not compiled."""
    return _compile(function, cached=False, _nrt=False, no_cpython_wrapper=True, forceinline=True)


def inlined(function: Function) -> Function:
    """A helper that Python calls too."""
    return _compile(function, cached=True, _nrt=False, forceinline=True)


def why_uncompiled() -> str:
    """Empty if all is well."""
    return _numba_fault and (
        f"numba {_numba_fault}, so the model runs uncompiled and far slower. Install it with: "
        f'python3 -m pip install --user --upgrade numba "numpy=={np.__version__}" '
        "(Ubuntu 24.04 also needs --break-system-packages)"
    )


@functools.cache
def warn_if_uncompiled() -> None:
    """Once."""
    if not COMPILED:
        logging.getLogger("sfm_predictor").warning(why_uncompiled())


@contextlib.contextmanager
def on_first_compilation(action: Callable[[], None], after: float = 0.0) -> Iterator[None]:
    """Act, once, when kernels that are not on disk have been compiling for `after` seconds."""
    if numba is None:
        yield
        return
    from numba.core import event

    once = functools.cache(action)

    class Listener(event.Listener):
        depth, spent, last = 0, 0.0, 0.0

        def on_start(self, _: Any) -> None:
            self._note(1)

        def on_end(self, _: Any) -> None:
            self._note(-1)

        def _note(self, deeper: int) -> None:
            now = time.monotonic()
            self.spent += now - self.last if self.depth else 0.0
            self.depth, self.last = self.depth + deeper, now
            if self.spent >= after:
                once()

    with event.install_listener("numba:compile", Listener()):
        yield


def announce_compilation() -> None:
    """Not in a process whose parent has, as the demo's node."""
    if _ANNOUNCED not in os.environ:
        os.environ[_ANNOUNCED] = "1"
        log = logging.getLogger("sfm_predictor")
        log.info("compiling the model for this kind of run: up to a minute, this once")


@contextlib.contextmanager
def kernels_replaced(stand_in: Callable[[Any], Callable[..., Any]]) -> Iterator[None]:
    """Calls from Python go to `stand_in(kernel)`. Nothing can be compiled meanwhile."""
    modules = [one for name, one in list(sys.modules.items()) if name.startswith("sfm_predictor.")]
    with contextlib.ExitStack() as stack:
        for module in modules:
            for name, value in list(vars(module).items()):
                if numba.extending.is_jitted(value):
                    stack.callback(setattr, module, name, value)
                    setattr(module, name, stand_in(value))
        yield


def can_cache() -> bool:
    return _cache_folder(__name__) is not None


def _compile(function: Function, cached: bool, **options: Any) -> Function:
    if numba is None:
        return function
    folder = _cache_folder(function.__module__) if cached else None
    # numba reads its cache folder from a global, when it decorates.
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        return numba.njit(
            cache=folder is not None,
            nogil=True,
            no_cfunc_wrapper=True,
            error_model="numpy",
            fastmath=_FAST_MATH,
            **options,
        )(function)
    finally:
        numba.config.CACHE_DIR = before


@functools.cache
def _cache_folder(module: str) -> Path | None:
    """A folder outside the install, which may be read-only. None if there is no such place."""
    try:
        home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        base = os.environ.get("NUMBA_CACHE_DIR") or Path(home, "sfm_predictor")
        folder = Path(base, f"{module.rpartition('.')[2]}-{_digest(module)}")
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder if os.access(folder, os.W_OK) else None


@functools.cache
def _digest(module: str) -> str:
    """Covers imports too, since numba misses a change in a function called from another file."""
    source = Path(sys.modules[module].__file__ or "").read_text(encoding="utf-8")
    imported = [_digest(name) for name in _OWN_IMPORT.findall(source) if name in sys.modules]
    return hashlib.sha256("".join([source, *imported]).encode()).hexdigest()[:12]
