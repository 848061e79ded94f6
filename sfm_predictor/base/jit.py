"""Compiles the inner loops with numba, or runs them as they are where it is missing."""

import contextlib
import functools
import importlib
import logging
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np

from sfm_predictor.base import old_numba
from sfm_predictor.base.kernel_cache import KernelCache, faults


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

_ANNOUNCED = "SFM_PREDICTOR_SAID_COMPILING"
# Leaves out the flags that assume there is no NaN or infinity.
_FAST_MATH = {"contract", "arcp", "reassoc", "nsz"}
# For a constant that a helper is given, since numba would compile it again for that very value.
any_int: Any = np.int64
_thread = threading.local()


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


def announce_compilation(meanwhile: str = "") -> None:
    """Not in a process whose parent has, as the demo's node, nor if the cache has said why."""
    if _ANNOUNCED not in os.environ and "damaged" not in faults:
        os.environ[_ANNOUNCED] = "1"
        log = logging.getLogger("sfm_predictor")
        log.info(f"compiling the model for this kind of run: up to a minute, this once{meanwhile}")


@contextlib.contextmanager
def kernels_replaced(stand_in: Callable[[Any], Callable[..., Any]]) -> Iterator[None]:
    """Calls from Python go to `stand_in(kernel)`."""
    modules = [one for name, one in list(sys.modules.items()) if name.startswith("sfm_predictor.")]
    with contextlib.ExitStack() as stack:
        for module in modules:
            for name, value in list(vars(module).items()):
                if numba.extending.is_jitted(value):
                    stack.callback(setattr, module, name, value)
                    setattr(module, name, stand_in(value))
        yield


@contextlib.contextmanager
def as_python() -> Iterator[None]:
    """This thread runs kernels uncompiled, so that it need not wait while another compiles them."""
    _thread.uncompiled = True
    try:
        with kernels_replaced(_EitherWay):
            yield
    finally:
        _thread.uncompiled = False


def runs_compiled() -> bool:
    """On this thread, now."""
    return COMPILED and not getattr(_thread, "uncompiled", False)


def processor_features() -> str:
    binding = importlib.import_module("llvmlite.binding")
    try:
        return str(binding.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot tell on every system
        return ""


class _EitherWay:
    def __init__(self, kernel: Any) -> None:
        self.kernel = kernel

    def __call__(self, *arguments: Any) -> Any:
        if runs_compiled():
            return self.kernel(*arguments)
        with np.errstate(all="ignore"):
            return self.kernel.py_func(*arguments)


if numba is not None:
    numba.extending.typeof_impl.register(_EitherWay)(lambda one, _: numba.typeof(one.kernel))


def _compile(function: Function, cached: bool, **options: Any) -> Function:
    if numba is None or numba.config.DISABLE_JIT:
        return function
    savings = {name: one for name, one in options.items() if _has_option(name)}
    savings |= {"no_cfunc_wrapper": True} if _has_option("no_cfunc_wrapper") else {}
    dispatcher = numba.njit(nogil=True, error_model="numpy", fastmath=_FAST_MATH, **savings)(
        function
    )
    old_numba.mend(dispatcher)
    if cached and KernelCache.fits(dispatcher):
        dispatcher._cache = KernelCache(function)
    elif cached:
        with contextlib.suppress(RuntimeError):  # it has nowhere to write
            dispatcher.enable_caching()
    return dispatcher


def _has_option(name: str) -> bool:
    """These only save time, and numba does not promise them."""
    return hasattr(getattr(sys.modules.get("numba.core.cpu"), "CPUTargetOptions", None), name)
