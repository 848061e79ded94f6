"""The lifecycle node. Configuring loads the scene and the model; activating starts the input."""

import functools
import itertools
import os
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult
from rclpy.exceptions import InvalidTopicNameException
from rclpy.lifecycle import LifecycleNode, TransitionCallbackReturn

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.files import require_file
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.messages.wire.fields import frame_name
from sfm_predictor.ros.guard_starter import GuardStarter
from sfm_predictor.ros.interfaces import Entities
from sfm_predictor.ros.process import log_through, on_stop_signal, ros_running, spin
from sfm_predictor.ros.publishers import Publishers
from sfm_predictor.ros.session import Session
from sfm_predictor.ros.warm_up import warm_up
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import SECTIONS, Settings
from sfm_predictor.settings.names import NODE_NAME
from sfm_predictor.settings.parameters import parameters_of
from sfm_predictor.settings.presets import Constants

# Seconds for which another thread may keep Python to itself, each time that the node wants it.
SWITCH_INTERVAL = 0.0002
# These parameters are read once, when the node is configured.
TOPICS = ("map_topic", "costmap_topic", "plan_topic")
FIXED_WHILE_CONFIGURED = ("input_topics", *TOPICS, "frame", "scene", "site_memory", "outputs")


def _transition(step: Callable[[Any], None], undo: Callable[[Any], None]) -> Callable[..., Any]:
    """The step as a lifecycle callback, which logs its error, since rclpy would swallow it."""

    def attempt(node: Any, _: Any) -> Any:
        try:
            step(node)
        except Exception as error:
            log.error(str(error), exc_info=not isinstance(error, InputError))
            undo(node)
            return TransitionCallbackReturn.FAILURE
        return TransitionCallbackReturn.SUCCESS

    return attempt


class PredictorNode(LifecycleNode):
    def __init__(self, parameter_files: Sequence[Path] = ()) -> None:
        super().__init__(NODE_NAME)
        self.parameter_files = parameter_files  # weights are looked for beside them
        self._while_configured, self._while_active = Entities(self), Entities(self)
        self._forecaster: Forecaster | None = None
        self.active = False
        declare_parameters(self)
        self.autostart = read_settings(self).node.autostart
        # Another callback may yet refuse a change, so it is applied on the executor's next turn.
        self._changed = self.create_guard_condition(self._apply_parameters)
        self.add_on_set_parameters_callback(self._check_parameters)
        for service in self.services:
            if service.srv_name.endswith("/change_state"):
                service.callback = functools.partial(self._change_state, service.callback)

    def _configure(self) -> None:
        settings = read_settings(self)
        node = settings.node
        for topic in filter(None, [*node.input_topics, *(getattr(node, one) for one in TOPICS)]):
            try:
                self.resolve_topic_name(topic)
            except (InvalidTopicNameException, RuntimeError, ValueError):
                raise InputError(f"'{topic}' cannot be a topic: give valid topic names") from None
        intake = Intake(frame_name(node.frame), settings.inputs, node.transform_timeout)
        # These come first, since Nav2 stands still until it has their blank grids.
        self._outputs = Publishers(self._while_configured, settings, intake)
        scene = Scene.load(node.scene) if node.scene else None
        self._forecaster = Forecaster(settings, scene, intake)
        self._outputs.empty_report = self._forecaster.empty_report
        self._rehearsal = warm_up(settings.config, scene)

    def _activate(self) -> None:
        assert self._forecaster is not None
        Session(self._while_active, self._forecaster, self._outputs, self._rehearsal)
        self.active = True

    def _deactivate(self) -> None:
        self._while_active.close()
        self.active = False

    def unwind(self) -> None:
        """Release everything, from whichever state."""
        self._deactivate()
        self._while_configured.close()
        self._forecaster = None

    on_configure = _transition(_configure, undo=unwind)
    on_activate = _transition(_activate, undo=_deactivate)
    on_deactivate = _transition(_deactivate, undo=_deactivate)
    on_cleanup = on_shutdown = _transition(unwind, undo=unwind)

    def _change_state(self, answer: Callable[[Any, Any], Any], request: Any, response: Any) -> Any:
        """Refuse a transition that the state does not allow. Before Kilted, rclpy would raise."""
        try:
            response = answer(request, response)
        except RuntimeError:
            response.success = False
        if not response.success and self.autostart and self.active:
            log.warning("already active: under a lifecycle manager, set autostart to false")
        return response

    def _check_parameters(self, changes: list[Any]) -> Any:
        try:
            before, after = read_settings(self).changes(), read_settings(self, changes).changes()
            for name in FIXED_WHILE_CONFIGURED if self._forecaster else ():
                if before.get(name) != after.get(name):
                    raise InputError(f"{name} is fixed now: deactivate and clean up first")
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        self._changed.trigger()
        return SetParametersResult(successful=True)

    def _apply_parameters(self) -> None:
        if self._forecaster is not None:
            self._forecaster.configure(read_settings(self))


def declare_parameters(node: Any) -> None:
    """Declare every parameter with a dynamic type, so that 5 is as good as 5.0."""
    declared: dict[str, tuple[Any, str]] = {}
    for section in SECTIONS:
        for name, parameter in parameters_of(section).items():
            default = getattr(section, name)
            # rclpy takes an empty list for bytes.
            default = list(default or [""]) if isinstance(default, tuple) else default
            declared[name] = default, parameter.about.describe()
    for name, one in parameters_of(Constants).items():
        declared[f"constants.{name}"] = None, f"{one.about.describe()} Unset: the model's own."
    # rclpy has no public list of what was given, and would ignore a misspelt name in silence.
    given = dict.fromkeys(getattr(node, "_parameter_overrides", ()), (None, ""))
    for name, (default, description) in (given | declared).items():
        if not node.has_parameter(name):
            descriptor = ParameterDescriptor(description=description, dynamic_typing=True)
            node.declare_parameter(name, default, descriptor)


def read_settings(node: Any, changes: Sequence[Any] = ()) -> Settings:
    """The node's settings, as they would be after `changes`."""
    parameters = [*node.get_parameters_by_prefix("").values(), *changes]
    values = {parameter.name: parameter.value for parameter in parameters}
    if isinstance(weights := values.get("fitted.estimators"), str):
        beside = (file.parent / weights for file in reversed(node.parameter_files))
        values["fitted.estimators"] = str(next(filter(Path.is_file, beside), weights))
    return Settings.from_parameters({name: one for name, one in values.items() if one is not None})


def run_node(arguments: Sequence[str]) -> int:
    """Run the node until a signal stops it, and give the exit status."""
    sys.setswitchinterval(SWITCH_INTERVAL)
    # Until the node is up, there is nothing to put away.
    on_stop_signal(lambda *_: os._exit(0))
    files = [Path(file) for flag, file in itertools.pairwise(arguments) if flag == "--params-file"]
    for file in files:
        require_file(file)
    with ros_running(arguments), Entities(node := PredictorNode(files)) as entities:
        log_through(node)
        for transition in (node.trigger_configure, node.trigger_activate) * node.autostart:
            if transition() != TransitionCallbackReturn.SUCCESS:
                return 1
        entities.callback(node.unwind)
        GuardStarter(entities, arguments)
        spin(node)
    if threading.active_count() > 1:  # Python would wait for a thread that is still compiling
        os._exit(0)
    return 0
