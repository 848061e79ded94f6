"""The node's output topics."""

from typing import Any

from sfm_predictor.messages.forecaster import Report
from sfm_predictor.messages.outputs import OUTPUTS
from sfm_predictor.ros.interfaces import message_class


class Publishers:
    def __init__(self, node: Any) -> None:
        self._node = node
        self._outputs = [
            (output, node.create_publisher(message_class(output.type_name), f"~/{output.name}", 5))
            for output in OUTPUTS
        ]

    def publish(self, report: Report) -> None:
        for output, publisher in self._outputs:
            if publisher.get_subscription_count():
                publisher.publish(output.encode(report))

    def close(self) -> None:
        for _, publisher in self._outputs:
            self._node.destroy_publisher(publisher)
