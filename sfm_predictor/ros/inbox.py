"""The subscriptions, read in batches. A turn of rclpy's executor costs as much as ten messages."""

from collections.abc import Callable
from typing import Any, NamedTuple

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.serialization import deserialize_message

from sfm_predictor.messages.faults import Faults
from sfm_predictor.ros.interfaces import message_class, resolve_topic


class _Feed(NamedTuple):
    topic: str
    subscription: Any
    read: Callable[[bytes], None]

    def read_next(self) -> bool:
        """As the executor does, from Humble on. False if nothing was waiting."""
        if not _can_take(self.subscription):
            return False
        with self.subscription.handle:
            taken = self.subscription.handle.take_message(self.subscription.msg_type, True)
        if taken is not None:
            self.read(taken[0])
        return taken is not None


def _can_take(subscription: Any) -> bool:
    """rclpy does not promise this. Without it, the executor brings every message, one at a time."""
    return hasattr(getattr(subscription, "handle", None), "take_message")


class _Gate(ReentrantCallbackGroup):
    """Hides its subscriptions from the executor, except while `is_open` says otherwise."""

    def __init__(self, is_open: Callable[[], bool]) -> None:
        super().__init__()
        self._is_open = is_open

    def can_execute(self, _: Any) -> bool:
        return self._is_open()


class Inbox:
    def __init__(self, node: Any, faults: Faults, on_input: Callable[[], None]) -> None:
        self._node, self._faults, self._on_input = node, faults, on_input
        self._urgent: list[_Feed] = []
        self._background: list[_Feed] = []

    def subscribe(
        self,
        topic: str,
        type_name: str,
        qos: Any,
        take: Callable[[Any], None],
        only_wakes_if: Callable[[], bool] | None = None,
    ) -> None:
        """With `only_wakes_if`, messages may wait for other input, and are read before it."""
        kind = message_class(type_name)
        resolve_topic(self._node, topic)

        def read(data: bytes) -> None:
            with self._faults.guarding(topic):
                take(deserialize_message(data, kind))

        def on_message(data: bytes) -> None:
            if not only_wakes_if:
                self.read_background()
            read(data)
            self._on_input()

        def wakes() -> bool:
            return not only_wakes_if or only_wakes_if() or not _can_take(subscription)

        subscription = self._node.create_subscription(
            kind,
            topic,
            on_message,
            qos,
            raw=True,
            callback_group=_Gate(wakes) if only_wakes_if else None,
        )
        feeds = self._background if only_wakes_if else self._urgent
        feeds.append(_Feed(topic, subscription, read))

    def unsubscribe(self, topic: str) -> None:
        """From one that wakes the node."""
        feed = next(one for one in reversed(self._urgent) if one.topic == topic)
        self._urgent.remove(feed)
        self._node.destroy_subscription(feed.subscription)

    def read_background(self) -> None:
        for feed in self._background:
            for _ in range(feed.subscription.qos_profile.depth):
                if not feed.read_next():
                    break

    def read_more(self) -> bool:
        """One further message from each topic that has one. False if none did."""
        self.read_background()
        return sum(feed.read_next() for feed in self._urgent) > 0

    def close(self) -> None:
        for feed in self._urgent + self._background:
            self._node.destroy_subscription(feed.subscription)
