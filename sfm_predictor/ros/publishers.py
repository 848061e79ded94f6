"""The node's output topics. They exist from configuration to clean-up."""

import functools
import time
from collections.abc import Callable

from rclpy.duration import Duration

from sfm_predictor.base.errors import log
from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.messages.outgoing import topics
from sfm_predictor.messages.outgoing.nav2 import blank_size, encode_filter_info
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.ros.interfaces import Entities, is_installed, latched, ros_now
from sfm_predictor.settings.config import Settings

FILTER_INFO = "nav2_msgs/msg/CostmapFilterInfo"
MASK = topics.STANDARD["keepout_mask"]
HEARTBEAT = 0.5


class Publishers:
    def __init__(self, entities: Entities, settings: Settings, intake: Intake) -> None:
        self._node, self._faults = entities.node, intake.faults
        nobody = Forecast.of_nobody(0, settings.config.times)
        # It is given the time. The forecaster's own takes its place, once that is ready.
        self.empty_report: Callable[[int], Report] = functools.partial(
            Report.of, nobody, intake.frame, settings
        )
        self._requested = [
            topics.ON_REQUEST[one] for one in dict.fromkeys(settings.outputs.outputs)
        ]
        paths, *rest = topics.STANDARD.values()
        planners = [topics.FOR_THE_CRITIC] + [topics.TYPED] * is_installed(topics.TYPED.type_name)
        self._publishers = {
            one: entities.publisher(one.type_name, one.topic, latched() if one.rate else 5)
            for one in (topics.FOR_THE_GUARD, paths, *self._requested, *planners, *rest)
        }
        self._limits = topics.RateLimits()
        self._held_back: dict[topics.Output, Report] = {}  # by the outputs' own rates
        self._blank_size: int | None = None  # of the last mask, if that was blank
        if is_installed(FILTER_INFO):
            # It is sent once, since each copy makes Nav2 subscribe to the mask again.
            info = entities.publisher(FILTER_INFO, "~/keepout_filter_info", latched())
            mask = self._publishers[MASK].topic_name
            info.publish(encode_filter_info(ros_now(self._node), intake.frame, mask))
        else:
            log.info("nav2_msgs is not installed, so ~/keepout_filter_info is left out")
        self.clear()  # Nav2 will not drive until it has had a first grid
        entities.callback(self._flush)
        entities.timer(HEARTBEAT, self._beat)

    def publish(self, report: Report) -> None:
        """Send the report on each topic that has a subscriber, now or when its rate allows."""
        self._idle = False
        wanted = (one for one, its in self._publishers.items() if its.get_subscription_count())
        self._held_back = dict.fromkeys(wanted, report)
        self._send_what_is_due()

    def clear(self) -> None:
        """Say that nobody is there, since planners keep the last word for ever."""
        self._idle, self._held_back, report = True, {}, self.empty_report(ros_now(self._node))
        for output, publisher in self._publishers.items():
            if output.rate or publisher.get_subscription_count():
                self._send(output, report)

    def _send_what_is_due(self) -> None:
        now = time.monotonic()
        for output, report in list(self._held_back.items()):
            if self._limits.allows(output, report.settings.outputs, now):
                self._send(output, self._held_back.pop(output))

    def _send(self, output: topics.Output, report: Report) -> None:
        with self._faults.guarding(output.topic, "not published"):
            data = output.encode(report)
            if output is MASK:
                before, self._blank_size = self._blank_size, blank_size(data)
                if before and before == self._blank_size:
                    return  # Nav2 logs a warning for each mask
            self._publishers[output].publish(data)

    def _beat(self) -> None:
        self._send_what_is_due()
        # mpc_planner waits for a first message, and the collision monitor stops on silence.
        for output in self._requested if self._idle else ():
            self._send(output, self.empty_report(ros_now(self._node)))

    def _flush(self) -> None:
        """Give the last messages up to a second to arrive."""
        deadline = time.monotonic() + 1
        for publisher in self._publishers.values():
            publisher.wait_for_all_acked(Duration(seconds=max(deadline - time.monotonic(), 0.01)))
