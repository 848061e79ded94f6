"""`sfm-predictor compile`."""

import argparse
import os
import sys
from pathlib import Path

from sfm_predictor.base import jit, kernel_cache
from sfm_predictor.base.errors import InputError
from sfm_predictor.ros.warm_up import start_compiling
from sfm_predictor.settings.config import Config


def add_arguments(parser: argparse.ArgumentParser) -> None:
    meaning = "the node's parameters, if they choose another model or other constants"
    parser.add_argument("--config", metavar="FILE", help=meaning)


def run(options: argparse.Namespace) -> None:
    if fault := jit.why_uncompiled():
        raise InputError(fault)
    config, folder = Config.load(options.config) if options.config else Config(), _folder()
    print(f"compiling into {folder}: up to two minutes", file=sys.stderr)
    variables = {"NUMBA_CACHE_DIR": str(folder), "NUMBA_CPU_NAME": "generic"}
    workers = [
        start_compiling(config, "in order", os.environ | variables | {"NUMBA_CPU_FEATURES": one})
        for one in kernel_cache.PORTABLE
        if kernel_cache.runs_on(one, jit.processor_features())
    ]
    try:
        faults = [worker.communicate()[1] for worker in workers]
    finally:
        for worker in workers:
            worker.kill()
    for worker, said in zip(workers, faults, strict=True):
        if worker.returncode:
            cause = said.strip().splitlines()[-1:] or [f"exit status {worker.returncode}"]
            raise InputError(f"compiling failed: {cause[0]}")
    everyone = folder == kernel_cache.IN_THE_INSTALL
    print("compiled" + ("" if everyone else f": other users need NUMBA_CACHE_DIR={folder}"))


def _folder() -> Path:
    """Unless the environment names one, the install's, where every user finds it."""
    named = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    *own, shared = kernel_cache.folders()
    for folder in own[:1] if named else [shared, *own]:
        if kernel_cache.is_writable(folder):
            return folder.absolute()
    raise InputError(f"cannot write {folder}: set NUMBA_CACHE_DIR to a folder that can be written")
