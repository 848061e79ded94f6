"""Keeps compiled kernels on disk.

numba's own cache has to be writable, serves one install path and one model of processor, trusts a
damaged file, and misses a change in a function that is called from another file.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import platform
import re
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.files import whole_file

# The instruction sets that `sfm-predictor compile` builds for, the fastest first.
PORTABLE = (
    ("+avx,+avx2,+bmi,+bmi2,+fma,+popcnt,+sse4.2", "")
    if platform.machine() in ("x86_64", "AMD64")
    else ("",)
)
# Not in __pycache__, which many an image's last step deletes.
IN_THE_INSTALL = Path(__file__).parents[1] / "_compiled"
_OWN_IMPORT = re.compile(r"^from (sfm_predictor\.[\w.]+) import", re.MULTILINE)
_CHECKSUM_BYTES = 32
faults: dict[str, str] = {}  # each kind is said once
missed = threading.Event()  # set when a kernel is not on disk, and has to be compiled


def attach(dispatcher: Any) -> None:
    """Give a dispatcher this cache, or numba's own if a private name that it needs is gone."""
    try:
        from numba.core import compiler, serialize

        _ = dispatcher._cache.load_overload, dispatcher.targetctx.codegen().magic_tuple
        _ = compiler.CompileResult._rebuild, compiler.CompileResult._reduce, serialize.dumps
        dispatcher._cache = KernelCache(dispatcher.py_func)
    except (ImportError, AttributeError):
        with contextlib.suppress(RuntimeError):  # it has nowhere to write
            dispatcher.enable_caching()


def folders() -> list[Path]:
    """The folders that are read, in order. Only `compile` fills the last, the install's."""
    found = [Path(named)] if (named := os.environ.get("NUMBA_CACHE_DIR")) else []
    if not found or not is_writable(found[0]):
        with contextlib.suppress(RuntimeError):  # no home
            home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
            found.append(Path(home, "sfm_predictor"))
    return [*found, IN_THE_INSTALL]


def writable_folder() -> Path | None:
    return next(filter(is_writable, folders()[:-1]), None)


def is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK | os.X_OK)


def portable_for(features: str) -> list[str]:
    """Those of `PORTABLE` that a processor with these features, as LLVM lists them, can run."""
    return [one for one in PORTABLE if {*one.split(",")} <= {"", *features.split(",")}]


class KernelCache:
    """The cache of one kernel, with the methods that numba calls. A file is a checksum and code."""

    cache_path = None

    def __init__(self, function: Callable[..., Any]) -> None:
        module = function.__module__
        self._folder = f"{module.rpartition('.')[2]}-{_digest(module)}"
        self._name = function.__name__
        self._target: tuple[str, ...] = ()  # a load comes before each save

    def load_overload(self, signature: Any, context: Any) -> Any:
        from numba.core.compiler import CompileResult

        context.refresh()
        self._target = context.codegen().magic_tuple()
        names = [self._file(signature, one) for one in _targets(*self._target)]
        for path in (folder / name for name in names for folder in folders()):
            try:
                data = path.read_bytes()
            except OSError:
                continue
            checksum, code = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
            with contextlib.suppress(Exception):  # a foreign file can fail in any way
                if checksum == _checksum(path, code):
                    return CompileResult._rebuild(context, *pickle.loads(code))
            _say_once("damaged", f"{path.parents[1]} holds damaged code, which is compiled again")
        if not missed.is_set() and "damaged" not in faults:
            log.info("compiling the model for this kind of run: up to a minute, this once")
        missed.set()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        from numba.core.serialize import dumps

        if result.library.has_dynamic_globals:  # addresses, which hold for this process alone
            return
        path, code = self._file(signature, self._target), dumps(result._reduce())
        try:
            if (folder := writable_folder()) is None:
                raise InputError("there is no home folder that can be written")
            with whole_file(folder / path) as scratch:
                scratch.write_bytes(_checksum(path, code) + code)
        except (InputError, OSError) as error:
            _say_once(
                "unkept",
                f"compiled code is not kept ({error}), so each start compiles: set NUMBA_CACHE_DIR "
                "to a folder that can be written, or run 'sfm-predictor compile' when installing",
            )

    def _file(self, signature: Any, target: tuple[str, ...]) -> Path:
        """A name that covers all that the code is made from, so that no file can be stale."""
        versions = [sys.modules[name].__version__ for name in ("numba", "llvmlite")]
        key = repr((str(signature), target, versions, sys.implementation.cache_tag))
        return Path(self._folder, f"{self._name}-{_hashed(key)}.kernel")


def _targets(system: str, processor: str, features: str) -> list[tuple[str, ...]]:
    """The targets whose code this processor can run. While `compile` builds one, only that one."""
    own = system, processor, features
    portable = [(system, "generic", one) for one in portable_for(features)]
    return [own] if own in portable else [own, *portable]


def _checksum(path: Path, code: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + code).digest()


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


@functools.cache
def _digest(module: str) -> str:
    """A hash of the module's source, and of all that it imports from this package."""
    source = Path(sys.modules[module].__file__ or "").read_text(encoding="utf-8")
    imported = [_digest(name) for name in _OWN_IMPORT.findall(source) if name in sys.modules]
    return _hashed("".join([source, *imported]))


def _say_once(kind: str, text: str) -> None:
    if kind not in faults:
        faults[kind] = text
        log.warning(text)
