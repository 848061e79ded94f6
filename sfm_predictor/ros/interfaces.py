"""What the node needs of rclpy: message classes by name, QoS, publishers and timers."""

import contextlib
import importlib
import time
from collections.abc import Callable, Mapping
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.clock import Clock, ClockType
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from sfm_predictor.base.errors import InputError

try:
    from rclpy.event_handler import PublisherEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import PublisherEventCallbacks

# The node reads what this one publishes, with no need to name its topics.
PLAYER_NAME = "sfm_predictor_player"
DIAGNOSTICS = "diagnostic_msgs/msg/DiagnosticArray"


class Entities(contextlib.ExitStack):
    """The timers, publishers and so on of one lifecycle state, which `close` destroys."""

    def __init__(self, node: Any) -> None:
        super().__init__()
        self.node = node

    def timer(self, period: float, callback: Callable[[], None]) -> Any:
        """A timer that runs on when simulated time stops."""
        clock = Clock(clock_type=ClockType.STEADY_TIME)
        timer = self.node.create_timer(period, callback, clock=clock)
        self.callback(self.node.destroy_timer, timer)
        return timer

    def publisher(self, type_name: str, topic: str, qos: Any) -> Any:
        """A publisher without QoS events, which slow each turn of the executor."""
        kind, none = message_class(type_name), PublisherEventCallbacks(use_default_callbacks=False)
        publisher = self.node.create_publisher(kind, topic, qos, event_callbacks=none)
        self.callback(self.node.destroy_publisher, publisher)
        return publisher


def best_effort(depth: int = 200) -> Any:
    """A QoS that matches every publisher. Its depth holds what arrives during a slow forecast."""
    return QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT)


def latched(depth: int = 1) -> Any:
    return QoSProfile(depth=depth, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def message_class(type_name: str) -> Any:
    package, *_, name = type_name.split("/")
    try:
        return getattr(importlib.import_module(f"{package}.msg"), name)
    except (ImportError, AttributeError) as error:
        if isinstance(error, ImportError) and error.name not in (package, f"{package}.msg"):
            raise InputError(f"{package} fails on import: {error}") from None
        raise InputError(
            f"{type_name} is not installed: build or install the package {package}, "
            "and source its workspace"
        ) from None


def ros_now(node: Any) -> int:
    """ROS time, or the wall's while a simulated clock has yet to start."""
    return node.get_clock().now().nanoseconds or time.time_ns()


def is_installed(type_name: str) -> bool:
    with contextlib.suppress(InputError):
        return bool(message_class(type_name))
    return False


def status_message(node: Any, of: str, level: bytes, text: str, values: Mapping[str, Any]) -> Any:
    name = node.get_fully_qualified_name().lstrip("/")
    status = DiagnosticStatus(level=level, name=f"{name}: {of}", message=text, hardware_id=name)
    status.values = [KeyValue(key=key, value=str(value)) for key, value in values.items()]
    message = DiagnosticArray(status=[status])
    message.header.stamp = node.get_clock().now().to_msg()
    return message
