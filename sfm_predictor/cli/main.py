"""The `sfm-predictor` command. A user's mistake ends here, as one line."""

import argparse
import contextlib
import importlib
import io
import logging
import os
import signal
import sys
import threading
import traceback
from collections.abc import Iterator, Sequence
from typing import Any, NoReturn

from sfm_predictor import __version__
from sfm_predictor.base.errors import MISTAKE, OUT_OF_MEMORY, InputError, log
from sfm_predictor.base.safeguard import watching_files

COMMANDS = {
    "node": "run the ROS 2 node; --ros-args may follow",
    "guard": "slow velocity commands before people; --ros-args may follow",
    "tracks": "write or draw the people in a bag or table",
    "replay": "forecast a bag or table, to a table, bag or picture",
    "play": "publish a bag's or table's people on live topics",
    "simulate": "run a scenario",
    "evaluate": "errors against what people then did, beside a tuned Kalman filter",
    "learn": "learn your site from recordings, show the gain, and write parameters to launch",
    "memory": "show, merge or edit site memories",
    "calibrate": "fit the model to your own site",
    "train": "retrain the networks on your own recordings",
    "nav2": "add the forecasts to your Nav2 parameters",
    "compile": "compile the model now, so that the node starts at once",
    "demo": "simulate a lobby, play it to the node, and score and draw the forecasts",
}
# Seconds that a command has to stop, once it is told to.
UNWINDING_TIME = 2.0
# What a missing module means, since these are not installed with the ROS package.
_CURES = {
    "rclpy": "source a ROS 2 install, or run: pip install '.[ros]' in the checkout",
    "torch": "run: pip install torch, or pip install '.[train]' in the checkout",
    **dict.fromkeys(["rosbags", "mcap", "zstandard", "lz4"], "run: pip install rosbags mcap"),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}: see '{self.prog} --help'")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run `sfm-predictor` with these arguments, or the process's, and give its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # whatever the locale, as in the files
    log.handlers, log.propagate = [logging.StreamHandler(sys.stderr)], False
    log.setLevel(logging.INFO)
    try:
        with watching_files(), _unwinding_when_ended():
            return _run(list(sys.argv[1:] if arguments is None else arguments))
    except InputError as error:
        problem = str(error)
    except BrokenPipeError:  # as in `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        problem = f"{error.filename or 'a file'}: {error.strerror or error}"
    except MemoryError:
        problem = OUT_OF_MEMORY
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        if not (problem := _failed_import(error)):
            raise
    print(f"error: {' '.join(problem.splitlines())}", file=sys.stderr)
    return MISTAKE


@contextlib.contextmanager
def _unwinding_when_ended() -> Iterator[None]:
    """Turn SIGTERM and SIGHUP into an exception, so that no unfinished file is left."""

    def unwind(number: int, frame: Any) -> None:
        # An exception is lost in a destructor and crashes LLVM, so the signal is repeated.
        in_llvm = any("llvmlite" in one.filename for one in traceback.extract_stack(frame))
        again = threading.Timer(0.02 if in_llvm else UNWINDING_TIME, os.kill, [os.getpid(), number])
        stack.callback(again.cancel)
        again.start()
        if not in_llvm:
            sys.exit(128 + number)

    with contextlib.ExitStack() as stack:
        for number in (signal.SIGTERM, signal.SIGHUP):
            is_main = threading.current_thread() is threading.main_thread()
            if is_main and signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, unwind)
                stack.callback(signal.signal, number, signal.SIG_DFL)
        yield


def _failed_import(error: Exception) -> str:
    """The one-line message for another package's failure to import. It is empty for any other."""
    if isinstance(error, ModuleNotFoundError) and error.name and "." not in error.name:
        return f"{error.name} is not installed: {_CURES.get(error.name, 'install it')}"
    frames = (frame for frame, _ in traceback.walk_tb(error.__traceback__))
    importing = [one.f_globals["__name__"] for one in frames if one.f_code.co_name == "<module>"]
    if isinstance(error, ImportError):
        importing.append(error.name or "a package")
    for package in (name.partition(".")[0] for name in importing):
        if package != "sfm_predictor":
            return f"{package} fails on import: {type(error).__name__}: {error}"
    return ""


def node_main() -> int:
    return main(["node", *sys.argv[1:]])


def _run(arguments: list[str]) -> int:
    parser = _Parser(prog="sfm-predictor", description="Forecasts pedestrians' paths.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    # Only the chosen command is imported, so the node never loads the plotting libraries.
    chosen = arguments[0] if arguments else ""
    for name, summary in COMMANDS.items():
        subparser = commands.add_parser(name, help=summary, description=summary)
        if name == chosen:
            importlib.import_module(f"sfm_predictor.cli.{name}").add_arguments(subparser)
    own = arguments.index("--ros-args") if "--ros-args" in arguments else len(arguments)
    # argparse would take the value in `--columns -,t,x,y` for a flag, but not after a space.
    words = [f" {word}" if word.startswith("-,") else word for word in arguments[:own]]
    options = parser.parse_args(words, argparse.Namespace(ros_args=arguments[own:]))
    if options.ros_args and chosen not in ("node", "guard", "play"):
        parser.error(f"{chosen} does not use ROS, so it takes no --ros-args")
    return importlib.import_module(f"sfm_predictor.cli.{chosen}").run(options) or 0
