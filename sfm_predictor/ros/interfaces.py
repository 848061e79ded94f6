"""Message classes by name, and the QoS that the node uses."""

import importlib
import time
from typing import Any

from rclpy.exceptions import InvalidTopicNameException
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from sfm_predictor.base.errors import InputError

try:
    from rclpy.event_handler import PublisherEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import PublisherEventCallbacks

# The node reads what this one publishes, with no need to name its topics.
PLAYER_NAME = "sfm_predictor_player"


def best_effort(depth: int = 200) -> Any:
    """It matches every publisher. The depth holds what arrives during a slow forecast."""
    return QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT)


def latched(depth: int = 1) -> Any:
    return QoSProfile(depth=depth, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def publisher_of(node: Any, kind: Any, topic: str, qos: Any) -> Any:
    """Without QoS events, which slow each turn of the executor. A subscriber gets its own."""
    silent = PublisherEventCallbacks(use_default_callbacks=False)
    return node.create_publisher(kind, topic, qos, event_callbacks=silent)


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


def resolve_topic(node: Any, topic: str) -> str:
    try:
        return node.resolve_topic_name(topic)
    except (InvalidTopicNameException, RuntimeError, ValueError):
        raise InputError(f"'{topic}' cannot be a topic: give valid topic names") from None


def is_installed(type_name: str) -> bool:
    try:
        message_class(type_name)
    except InputError:
        return False
    return True
