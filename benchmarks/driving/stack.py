"""Real Nav2 in another process, which lockstep/ steps one command at a time."""

import os
import subprocess
from pathlib import Path

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D

HERE = Path(__file__).parent
PACKAGES = (
    "dwb_critics",
    "dwb_plugins",
    "nav2_collision_monitor",
    "nav2_controller",
    "nav2_mppi_controller",
    "nav2_regulated_pure_pursuit_controller",
    "nav2_navfn_planner",
    "sfm_nav2_critic",
)
# How other releases write what stock.yaml says.
_CHANGES = {
    "humble": {"navfn_planner::": "navfn_planner/"},
    "lyrical": {
        "motion_model: DiffDrive": "diff_drive.plugin: mppi::DiffDriveMotionModel",
        "[FollowPath]": """[FollowPath]
    path_handler_plugins: [PathHandler]
    PathHandler: {plugin: "nav2_controller::FeasiblePathHandler", prune_distance: 1.7}""",
    },
}


def missing(packages: tuple[str, ...] = PACKAGES) -> list[str]:
    """Those that are not in the sourced ROS install."""
    prefixes = os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)
    index = "share/ament_index/resource_index/packages"
    return [name for name in packages if not any(Path(p, index, name).exists() for p in prefixes)]


def stock_text() -> str:
    text = (HERE / "stock.yaml").read_text()
    for old, new in _CHANGES.get(os.environ.get("ROS_DISTRO", ""), {}).items():
        text = text.replace(old, new)
    return text


def build(folder: Path) -> Path:
    """The program that steps the installed Nav2."""
    for command in (["-S", HERE / "lockstep", "-B", folder], ["--build", folder]):
        done = subprocess.run(["cmake", *map(str, command)], capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(f"lockstep did not build:\n{done.stdout}{done.stderr}")
    return folder / "lockstep"


class Stack:
    """A new one draws the same random numbers, so each row's drive starts alike."""

    def __init__(self, program: Path, parameters: Path) -> None:
        self._log = parameters.with_suffix(".log")
        with self._log.open("w") as log:
            self._process = subprocess.Popen(
                [program, "--ros-args", "--params-file", parameters, "--disable-external-lib-logs"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
            )

    def __enter__(self) -> "Stack":
        return self

    def __exit__(self, *_: object) -> None:
        self._process.communicate()

    def place(self, now: int, robot: Pose2D) -> None:
        self._tell("at", now, *robot)

    def send(self, topic: str, type_name: str, data: bytes) -> None:
        """Over DDS. Nav2 has read it before the next command."""
        self._tell("send", topic, type_name, len(data), data=data)

    def update(self, costmap: str) -> None:
        self._tell("update", costmap)

    def clear(self, costmap: str) -> None:
        self._tell("clear", costmap)

    def plan(self, goal: Pose2D) -> Floats:
        """The path that the controller now follows. If empty, it keeps its last."""
        return self._ask("plan", *goal).reshape(-1, 2)

    def control(self, speed: float, turn: float) -> Floats:
        """The next speed and turn rate, and the seconds taken. Empty if all ways collide."""
        return self._ask("control", speed, turn)

    def monitor(self, speed: float, turn: float) -> Floats:
        """What the collision monitor lets through."""
        return self._ask("monitor", speed, turn)

    def _tell(self, *words: object, data: bytes = b"") -> None:
        assert self._process.stdin
        self._process.stdin.write(" ".join(map(str, words)).encode() + b"\n" + data)

    def _ask(self, *words: object) -> Floats:
        assert self._process.stdin
        assert self._process.stdout
        self._tell(*words)
        self._process.stdin.flush()
        if not (line := self._process.stdout.readline()):
            raise RuntimeError(f"Nav2 stopped:\n{self._log.read_text()[-2000:]}")
        return np.array(line.split(), float)
