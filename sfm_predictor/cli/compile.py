"""The command `sfm-predictor compile`."""

import argparse
import contextlib
import os
import subprocess
import sys
from pathlib import Path

from sfm_predictor.base import jit, kernel_cache
from sfm_predictor.base.errors import InputError
from sfm_predictor.ros.warm_up import rehearse
from sfm_predictor.settings.config import Config


def add_arguments(parser: argparse.ArgumentParser) -> None:
    meaning = "the node's parameters, if they choose another model or other constants"
    parser.add_argument("--config", metavar="FILE", help=meaning)


def run(options: argparse.Namespace) -> None:
    if fault := jit.why_uncompiled():
        raise InputError(fault)
    from llvmlite.binding import get_host_cpu_features  # type: ignore[import-untyped]

    if options.config:  # so that a mistake in it gives one line
        Config.load(options.config)
    folder, available = _folder(), ""
    with contextlib.suppress(RuntimeError):  # LLVM cannot tell on every system
        available = get_host_cpu_features().flatten()
    print(f"compiling into {folder}: up to two minutes", file=sys.stderr)
    # numba compiles for one instruction set in a process, so each set has a process of its own.
    command = [sys.executable, "-m", __name__, options.config or ""]
    variables = os.environ | {"NUMBA_CACHE_DIR": str(folder), "NUMBA_CPU_NAME": "generic"}
    with contextlib.ExitStack() as stack:
        workers = []
        for features in kernel_cache.portable_for(available):
            own = variables | {"NUMBA_CPU_FEATURES": features}
            workers.append(subprocess.Popen(command, env=own, stderr=subprocess.PIPE, text=True))
            stack.callback(workers[-1].kill)
        for worker in workers:
            said = worker.communicate()[1].strip().rpartition("\n")[2]
            if status := worker.returncode:
                raise InputError(f"compiling failed: {said or f'exit status {status}'}")
    everyone = folder == kernel_cache.IN_THE_INSTALL
    print("compiled" + ("" if everyone else f": other users need NUMBA_CACHE_DIR={folder}"))


def _folder() -> Path:
    """The cache that the environment names, or else the install's, where every user finds it."""
    named = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    *own, shared = kernel_cache.folders()
    for folder in own[:1] if named else [shared, *own]:
        if kernel_cache.is_writable(folder):
            return folder.absolute()
    raise InputError(f"cannot write {folder}: set NUMBA_CACHE_DIR to a folder that can be written")


if __name__ == "__main__":
    rehearse(Config.load(sys.argv[1]) if sys.argv[1] else Config(), None)
    sys.exit(kernel_cache.faults.get("unkept"))
