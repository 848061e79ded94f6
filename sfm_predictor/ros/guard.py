"""The guard's node, which stands between Nav2's velocity smoother and the wheels."""

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np
from diagnostic_msgs.msg import DiagnosticStatus
from rcl_interfaces.msg import ParameterDescriptor
from rcl_interfaces.srv import GetParameters
from rclpy.node import Node
from rclpy.parameter import parameter_value_to_python

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.guard.chassis import Brakes, Footprint
from sfm_predictor.guard.limiter import Command, GuardConfig, Limiter
from sfm_predictor.ros.interfaces import (
    DIAGNOSTICS,
    Entities,
    best_effort,
    message_class,
    status_message,
)
from sfm_predictor.settings.names import GUARD_NAME, GUARDED
from sfm_predictor.settings.parameters import parameters_of

TWISTS = ("geometry_msgs/msg/TwistStamped", "geometry_msgs/msg/Twist")
CLOUD, POLYGON = "sensor_msgs/msg/PointCloud2", "geometry_msgs/msg/Polygon"
# Seconds between looks for the commands' publisher, and between reports.
DISCOVERY_PERIOD, REPORT_PERIOD = 0.1, 1.0


class GuardNode(Node):
    def __init__(self) -> None:
        super().__init__(GUARD_NAME)
        values = {}
        for name, one in parameters_of(GuardConfig).items():
            about = ParameterDescriptor(description=one.about.describe(), dynamic_typing=True)
            about.read_only = True
            values[name] = self.declare_parameter(name, getattr(GuardConfig, name), about).value
        self._config = config = GuardConfig(**values)
        self._limiter, self._entities, self._said = Limiter(config), Entities(self), ""
        self._output: Any = None
        self.create_subscription(message_class(CLOUD), config.forecast_topic, self._on_forecast, 1)
        self.create_subscription(
            message_class(POLYGON), "local_costmap/footprint", self._on_footprint, best_effort(1)
        )
        self._status = self._entities.publisher(DIAGNOSTICS, "/diagnostics", 10)
        self._discovery = self._entities.timer(DISCOVERY_PERIOD, self._discover)
        self._entities.timer(REPORT_PERIOD, self._report)
        self._follow("local_costmap/local_costmap", ["footprint", "robot_radius"], self._use_shape)
        self._follow("velocity_smoother", ["max_decel"], self._use_brakes)

    def _discover(self) -> None:
        """The commands are stamped or not, by Nav2's release and its parameters."""
        config = self._config
        senders = self.get_publishers_info_by_topic(self.resolve_topic_name(config.input_topic))
        if kind := next((one.topic_type for one in senders if one.topic_type in TWISTS), None):
            self._discovery.cancel()
            topic = config.output_topic or config.input_topic + GUARDED
            self._output = self._entities.publisher(kind, topic, 1)
            self.create_subscription(
                message_class(kind), config.input_topic, self._on_command, best_effort(1)
            )

    def _on_command(self, message: Any) -> None:
        twist = getattr(message, "twist", message)
        command = Command(complex(twist.linear.x, twist.linear.y), twist.angular.z)
        share = self._limiter.share_of(command, self._now())
        twist.linear.x *= share
        twist.linear.y *= share
        twist.angular.z *= share
        self._output.publish(message)

    def _on_forecast(self, cloud: Any) -> None:
        stamp = cloud.header.stamp.sec + cloud.header.stamp.nanosec / 1e9
        try:
            points = np.frombuffer(cloud.data, [(field.name, "<f4") for field in cloud.fields])
            self._limiter.use_forecast(stamp, points)
        except (ValueError, KeyError) as error:
            self._say(f"{self._config.forecast_topic} holds no local forecast: {error}")

    def _on_footprint(self, polygon: Any) -> None:
        """As under a load. The costmap's parameters do not show one that is set in this way."""
        if corners := [[one.x, one.y] for one in polygon.points]:
            self._use_shape(corners, 0.0)

    def _follow(self, owner: str, names: list[str], use: Callable[..., None]) -> None:
        """Keep asking one of Nav2's nodes, and use its values whenever they have changed."""
        client = self.create_client(GetParameters, f"{owner}/get_parameters")
        asked: list[Any] = []
        known: list[Any] = []

        def ask() -> None:
            for request in asked:
                if not request.done():
                    client.remove_pending_request(request)
                    continue
                # There are none until it has declared them.
                values = [parameter_value_to_python(one) for one in request.result().values]
                if values and values != known:
                    known[:] = values
                    use(*values)
            ready = client.service_is_ready()
            asked[:] = [client.call_async(GetParameters.Request(names=names))] if ready else []

        self._entities.timer(REPORT_PERIOD, ask)

    def _use_shape(self, footprint: Any, radius: float | None) -> None:
        with contextlib.suppress(InputError):  # the costmap says what is wrong with it
            self._limiter.footprint = Footprint.of(footprint, radius or 0.0)

    def _use_brakes(self, max_decel: Any) -> None:
        if isinstance(max_decel, list) and len(max_decel) >= 3:
            self._limiter.brakes = Brakes.of(max_decel)

    def _report(self) -> None:
        limiter, level, text = self._limiter, DiagnosticStatus.WARN, "guarding"
        if self._output is None:
            text = f"no Twist or TwistStamped is published on {self._config.input_topic}"
        elif not limiter.is_fresh(self._now()):
            text = (
                f"passing commands on unguarded, since {self._config.forecast_topic} has no fresh "
                "forecast: check the predictor, and use_sim_time"
            )
        else:
            level = DiagnosticStatus.OK
        self._say(text)
        size = (
            limiter.footprint.high - limiter.footprint.low + 2 * limiter.footprint.radius * (1 + 1j)
        )
        values = {
            "share of the command": f"{limiter.share:.2f}",
            "length and width (m)": f"{size.real:.2f}, {size.imag:.2f}",
            "deceleration (m/s²)": f"{limiter.brakes.linear:g}",
        }
        self._status.publish(status_message(self, "commands", level, text, values))

    def _say(self, text: str) -> None:
        if text != self._said:
            (log.info if text == "guarding" else log.warning)(text)
        self._said = text

    def _now(self) -> float:
        return float(self.get_clock().now().nanoseconds / 1e9)
