"""The subscriptions, read in batches. A turn of rclpy's executor costs as much as ten messages."""

from collections.abc import Callable
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.serialization import deserialize_message

from sfm_predictor.messages.faults import Faults
from sfm_predictor.ros.interfaces import Entities, message_class


def _read_next(subscription: Any, read: Callable[[bytes], None]) -> bool:
    """Take one message as the executor does, and say whether there was one."""
    with subscription.handle:
        taken = subscription.handle.take_message(subscription.msg_type, True)
    if taken is not None:
        read(taken[0])
    return taken is not None


class Inbox:
    def __init__(self, entities: Entities, faults: Faults, on_input: Callable[[], None]) -> None:
        self._entities, self._faults, self._on_input = entities, faults, on_input
        self.node = entities.node
        # Each subscription has the function that reads its messages.
        self._urgent: dict[Any, Callable[[bytes], None]] = {}
        self._background: dict[Any, Callable[[bytes], None]] = {}

    def subscribe(
        self,
        topic: str,
        type_name: str,
        qos: Any,
        take: Callable[[Any], None],
        only_wakes_if: Callable[[], bool] | None = None,
    ) -> Any:
        """Pass each message to `take`. With `only_wakes_if`, they may wait for other input."""

        def read(data: bytes) -> None:
            with self._faults.guarding(topic):
                take(deserialize_message(data, subscription.msg_type))

        def on_message(data: bytes) -> None:
            if not only_wakes_if:
                self._read_background()
            read(data)
            self._on_input()

        kind, group = message_class(type_name), ReentrantCallbackGroup()
        subscription = self.node.create_subscription(
            kind, topic, on_message, qos, raw=True, callback_group=group
        )
        self._entities.callback(self.node.destroy_subscription, subscription)
        if only_wakes_if:
            group.can_execute = lambda _: only_wakes_if()  # else the executor passes it over
        (self._background if only_wakes_if else self._urgent)[subscription] = read
        return subscription

    def unsubscribe(self, subscription: Any) -> None:
        del self._urgent[subscription]
        self.node.destroy_subscription(subscription)

    def read_more(self) -> bool:
        """Read one further message from each topic that has one, and say whether any did."""
        self._read_background()
        return sum(_read_next(*one) for one in self._urgent.items()) > 0

    def _read_background(self) -> None:
        for subscription, read in self._background.items():
            for _ in range(subscription.qos_profile.depth):
                if not _read_next(subscription, read):
                    break
