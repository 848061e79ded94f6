"""The node's output topics. They exist from configuration to clean-up."""

import functools
import logging
import time
from collections.abc import Callable
from typing import Any

from rclpy.duration import Duration

from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.messages.outgoing.nav2 import blank_size, encode_filter_info
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.outgoing.topics import (
    FOR_THE_CRITIC,
    STANDARD,
    TYPED,
    Output,
    RateLimits,
    requested,
)
from sfm_predictor.ros.interfaces import is_installed, latched, message_class, publisher_of, ros_now
from sfm_predictor.ros.pacing import steady_timer
from sfm_predictor.settings.config import Settings

FILTER_INFO = "nav2_msgs/msg/CostmapFilterInfo"
HEARTBEAT = 0.5


class Publishers:
    def __init__(self, node: Any, settings: Settings, intake: Intake) -> None:
        self._node, self._intake = node, intake
        nobody = Forecast.of_nobody(0, settings.config.times)
        # From the time. The forecaster's takes its place, once that is ready.
        self.empty_report: Callable[[int], Report] = functools.partial(
            Report.of, nobody, intake.frame, settings
        )
        self._requested = requested(settings.outputs)
        paths, *rest = STANDARD.values()
        typed = [TYPED] if is_installed(TYPED.type_name) else []
        kinds = {
            output: message_class(output.type_name)
            for output in (paths, *self._requested, FOR_THE_CRITIC, *typed, *rest)
        }
        self._publishers = {
            output: publisher_of(node, kind, output.topic, latched() if output.rate else 5)
            for output, kind in kinds.items()
        }
        self._limits = RateLimits()
        self._last: Report | None = None
        self._held_back: set[Output] = set()
        self._blank_size: int | None = None
        self._info = self._publish_filter_info()
        # Nav2 will not drive until it has had a first grid.
        self.clear()
        self._timer = steady_timer(node, HEARTBEAT, self._beat)

    def publish(self, report: Report) -> None:
        self._last, now = report, time.monotonic()
        for output, publisher in self._publishers.items():
            if not publisher.get_subscription_count():
                continue
            if self._limits.allows(output, report.settings.outputs, now):
                self._send(output, report)
            else:
                self._held_back.add(output)
                if self._timer.is_canceled():
                    self._timer.reset()

    def clear(self) -> None:
        """Planners keep the last word for ever, so it has to be that nobody is there."""
        self._held_back.clear()
        self._last, report = None, self.empty_report(ros_now(self._node))
        for output, publisher in self._publishers.items():
            if output.rate or publisher.get_subscription_count():
                self._send(output, report)

    def close(self) -> None:
        self._node.destroy_timer(self._timer)
        deadline = time.monotonic() + 1
        for publisher in filter(None, [*self._publishers.values(), self._info]):
            publisher.wait_for_all_acked(Duration(seconds=max(deadline - time.monotonic(), 0.01)))
            self._node.destroy_publisher(publisher)

    def _send(self, output: Output, report: Report) -> None:
        self._held_back.discard(output)
        with self._intake.faults.guarding(output.topic, "not published"):
            data = output.encode(report)
            if output is STANDARD["keepout_mask"]:
                before, self._blank_size = self._blank_size, blank_size(data)
                if before and before == self._blank_size:
                    return  # Nav2 logs a warning for each mask
            self._publishers[output].publish(data)

    def _beat(self) -> None:
        if not self._requested and not self._held_back:
            self._timer.cancel()
        if self._last is None:
            # mpc_planner waits for a first message, and the collision monitor stops on silence.
            for output in self._requested:
                self._send(output, self.empty_report(ros_now(self._node)))
            return
        for output in list(self._held_back):
            if self._limits.allows(output, self._last.settings.outputs, time.monotonic()):
                self._send(output, self._last)

    def _publish_filter_info(self) -> Any:
        """Once only: each copy makes Nav2 subscribe to the mask again."""
        if not is_installed(FILTER_INFO):
            logging.getLogger("sfm_predictor").info(
                "nav2_msgs is not installed, so ~/keepout_filter_info is left out"
            )
            return None
        publisher = publisher_of(
            self._node, message_class(FILTER_INFO), "~/keepout_filter_info", latched()
        )
        mask = self._publishers[STANDARD["keepout_mask"]].topic_name
        publisher.publish(encode_filter_info(ros_now(self._node), self._intake.frame, mask))
        return publisher
