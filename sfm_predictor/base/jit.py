"""Compiles the inner loops with numba, or runs them as they are where it is missing."""

import contextlib
import functools
import importlib
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numpy as np

from sfm_predictor.base import kernel_cache, old_numba
from sfm_predictor.base.errors import log


def _import_numba() -> tuple[Any, str]:
    """numba or None, and what is wrong with it."""
    # numba needs no coverage, but fails beside Ubuntu 24.04's, which comes with colcon.
    coverage = sys.modules.get("coverage")
    sys.modules["coverage"] = None  # type: ignore[assignment]
    # An installed script of old setuptools has this. The pkg_resources that numba 0.55 imports
    # would then refuse to load, unless each of our requirements is met to the letter.
    vars(sys.modules["__main__"]).pop("__requires__", None)
    try:
        return importlib.import_module("numba"), ""
    except Exception as error:
        if isinstance(error, ModuleNotFoundError) and error.name == "numba":
            return None, "is missing"
        return None, f"fails on import ({type(error).__name__}: {error})"
    finally:
        del sys.modules["coverage"]
        if coverage:
            sys.modules["coverage"] = coverage


numba, _numba_fault = _import_numba()
COMPILED = numba is not None

Function = TypeVar("Function", bound=Callable[..., Any])

# These leave out the flags that assume there is no NaN or infinity.
_FAST_MATH = {"contract", "arcp", "reassoc", "nsz"}
# Wrap a constant that a helper is given in this, or numba compiles it again for that very value.
any_int: Any = np.int64
_uncompiled_threads: set[int] = set()


def kernel(function: Function) -> Function:
    """Compile `function` on its first call, and keep the machine code on disk.

    It may make no arrays, and so need not count references, which can cost more than the work.
    """
    return _wrap(function, _nrt=False)


def allocating(function: Function) -> Function:
    """A kernel that makes arrays."""
    return _wrap(function)


def helper(function: Function) -> Function:
    """A function that is pasted into the kernels that call it. Python gets it uncompiled."""
    return _wrap(function, _nrt=False, forceinline=True, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """A helper that is compiled for Python's calls too."""
    return _wrap(function, _nrt=False, forceinline=True)


@contextlib.contextmanager
def uncompiled() -> Iterator[None]:
    """Let this thread run the kernels as plain Python, so that it never waits for the compiler."""
    _uncompiled_threads.add(threading.get_ident())
    try:
        with np.errstate(all="ignore"):  # compiled code does not warn either
            yield
    finally:
        _uncompiled_threads.discard(threading.get_ident())


def runs_compiled() -> bool:
    """Whether a kernel that this thread calls now runs as machine code."""
    return COMPILED and threading.get_ident() not in _uncompiled_threads


def why_uncompiled() -> str:
    """What is wrong with numba, and the cure. It is empty if all is well."""
    return _numba_fault and (
        f"numba {_numba_fault}, so the model runs uncompiled and far slower. Install it with: "
        f'python3 -m pip install --user --upgrade numba "numpy=={np.__version__}" '
        "(Ubuntu 24.04 also needs --break-system-packages)"
    )


@functools.cache
def warn_if_uncompiled() -> None:
    """Log `why_uncompiled`, once in a process."""
    if not COMPILED:
        log.warning(why_uncompiled())


def _wrap(function: Function, **savings: bool) -> Function:
    """A function that picks the compiled `function` or the plain one, at each call."""
    if numba is None or numba.config.DISABLE_JIT:
        return function
    # These options only save time, and numba does not promise them.
    known = dir(getattr(sys.modules.get("numba.core.cpu"), "CPUTargetOptions", None))
    options = {
        name: on for name, on in (savings | {"no_cfunc_wrapper": True}).items() if name in known
    }
    compile_it = numba.njit(nogil=True, error_model="numpy", fastmath=_FAST_MATH, **options)
    dispatcher, fast = compile_it(function), function
    if "no_cpython_wrapper" not in savings:
        kernel_cache.attach(dispatcher)
        fast = old_numba.without_leak(dispatcher)

    @functools.wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        return (fast if runs_compiled() else function)(*arguments, **named)

    # Through `_numba_type_`, a kernel that calls this one gets the dispatcher.
    vars(call).update(
        _numba_type_=numba.typeof(dispatcher), dispatcher=dispatcher, py_func=function
    )
    return cast(Function, call)
