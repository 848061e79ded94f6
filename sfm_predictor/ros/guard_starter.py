"""Starts the guard where Nav2 waits for one and nobody else has started it."""

import contextlib
import subprocess
import sys
from collections.abc import Sequence

from sfm_predictor.base.errors import MISTAKE, log
from sfm_predictor.ros.interfaces import Entities
from sfm_predictor.settings.names import GUARD_NAME, GUARDED

# Seconds between looks, and the looks that another's guard has to appear.
PERIOD, PATIENCE = 0.25, 12


class GuardStarter:
    """The guard is a process of its own, which has the node's namespace, clock and parameters."""

    def __init__(self, entities: Entities, ros_args: Sequence[str]) -> None:
        self._node, self._ros_args, self._looks = entities.node, ros_args, 0
        self._guard: subprocess.Popen[bytes] | None = None
        entities.timer(PERIOD, self._look)
        entities.callback(lambda: self._guard.terminate() if self._guard else None)

    def _look(self) -> None:
        if self._guard is None:
            topic = self._awaited()
            self._looks = self._looks + 1 if topic else 0
            if self._looks >= PATIENCE:
                log.info(f"starting the guard, since the collision monitor reads {topic}")
                # ROS takes the first rule that renames a node, and the last value of a parameter.
                name = "--ros-args", "-r", f"__node:={GUARD_NAME}", "--"
                source = "--ros-args", "-p", f"input_topic:={topic.removesuffix(GUARDED)}"
                # Launch gives its clock to the node alone, by name.
                clock = "-p", f"use_sim_time:={self._node.get_parameter('use_sim_time').value}"
                command = sys.executable, "-m", "sfm_predictor", "guard"
                self._guard = subprocess.Popen([*command, *name, *self._ros_args, *source, *clock])
        elif self._guard.poll() not in (None, MISTAKE):  # after which it would only loop
            log.warning("the guard has ended, and is started again")
            self._guard = subprocess.Popen(self._guard.args)

    def _awaited(self) -> str:
        """The topic on which a collision monitor waits for guarded commands, if no guard runs."""
        node, home = self._node, self._node.get_namespace()
        names = [name for name, space in node.get_node_names_and_namespaces() if space == home]
        if GUARD_NAME not in names and "collision_monitor" in names:
            with contextlib.suppress(RuntimeError):  # it has just gone
                topics = node.get_subscriber_names_and_types_by_node("collision_monitor", home)
                return next((topic for topic, _ in topics if topic.endswith(GUARDED)), "")
        return ""
