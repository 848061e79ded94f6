"""The lifecycle node. Configuring loads the scene and the model; activating starts the input."""

import contextlib
import functools
import gc
import logging
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from pathlib import Path
from typing import Any

from rcl_interfaces.msg import SetParametersResult
from rclpy.lifecycle import LifecycleNode, TransitionCallbackReturn

from sfm_predictor.base import jit
from sfm_predictor.base.errors import InputError
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.messages.wire.fields import frame_name
from sfm_predictor.ros.interfaces import resolve_topic
from sfm_predictor.ros.pacing import steady_timer
from sfm_predictor.ros.parameters import declare_parameters, read_settings
from sfm_predictor.ros.publishers import Publishers
from sfm_predictor.ros.session import Session
from sfm_predictor.ros.warm_up import COMPILING, warm_up
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import NODE_NAME

FIXED_WHILE_CONFIGURED = (
    "input_topics",
    "frame",
    "scene",
    "map_topic",
    "costmap_topic",
    "plan_topic",
    "site_memory",
    "outputs",
)
# Seconds between looks at whether the model has been compiled.
COMPILING_POLL = 0.2
_log = logging.getLogger("sfm_predictor")


class PredictorNode(LifecycleNode):
    def __init__(self, parameter_files: Sequence[Path] = ()) -> None:
        super().__init__(NODE_NAME)
        self.parameter_files = parameter_files  # weights are looked for beside them
        self._configured: tuple[Forecaster, Publishers] | None = None
        self._session: Session | None = None
        self._until_compiled = contextlib.ExitStack()
        declare_parameters(self)
        self.autostart = read_settings(self).node.autostart
        # Another callback may yet refuse a change, so it is applied on the executor's next turn.
        self._changed = self.create_guard_condition(self._apply_parameters)
        self.add_on_set_parameters_callback(self._check_parameters)
        for service in self.services:
            if service.srv_name.endswith("/change_state"):
                service.callback = functools.partial(self._change_state, service.callback)

    @property
    def active(self) -> bool:
        return self._session is not None

    def on_configure(self, _: Any) -> Any:
        return _attempt(self._configure)

    def on_activate(self, _: Any) -> Any:
        return _attempt(self._activate)

    def on_deactivate(self, _: Any) -> Any:
        return _attempt(self._deactivate)

    def on_cleanup(self, _: Any) -> Any:
        return _attempt(self.unwind)

    def on_shutdown(self, _: Any) -> Any:
        return _attempt(self.unwind)

    def unwind(self) -> None:
        """Release everything, from whichever state."""
        self._deactivate()
        self._until_compiled.close()
        if self._configured is not None:
            self._configured[1].close()
            self._configured = None

    def _change_state(self, answer: Callable[[Any, Any], Any], request: Any, response: Any) -> Any:
        """Before Kilted, a transition that the state does not allow raises out of the executor."""
        try:
            response = answer(request, response)
        except RuntimeError:
            response.success = False
        if not response.success and self.autostart and self.active:
            _log.warning("already active: under a lifecycle manager, set autostart to false")
        return response

    def _configure(self) -> None:
        settings = read_settings(self)
        node = settings.node
        for topic in filter(
            None, [*node.input_topics, node.map_topic, node.costmap_topic, node.plan_topic]
        ):
            resolve_topic(self, topic)
        intake = Intake(frame_name(node.frame), settings.inputs, node.transform_timeout)
        # First, since Nav2 stands still until it has their blank grids.
        publishers = Publishers(self, settings, intake)
        try:
            scene = Scene.load(node.scene) if node.scene else None
            rehearsal = warm_up(settings.config, scene)
            self._until_compiled.enter_context(jit.uncompiled())
            forecaster = Forecaster(settings, scene, intake)
        except Exception:
            self._until_compiled.close()
            publishers.close()
            raise
        publishers.empty_report = forecaster.empty_report
        self._configured = forecaster, publishers
        forecaster.pipeline.compiling = True
        if not rehearsal.done():
            _log.info("until the model is compiled, forecasts are straight lines")
        look = functools.partial(self._use_the_model, forecaster, rehearsal)
        self._until_compiled.callback(self.destroy_timer, steady_timer(self, COMPILING_POLL, look))
        look()

    def _use_the_model(self, forecaster: Forecaster, rehearsal: Future[None]) -> None:
        """Go over from straight lines to the model, if the rehearsal has compiled it."""
        faults = forecaster.intake.faults
        if not rehearsal.done():
            faults.judge("model", COMPILING, warned=True)
        elif error := rehearsal.exception():
            faults.judge("model", f"forecasts are straight lines: the model failed: {error!r}")
        else:
            faults.judge("model", "")
            self._until_compiled.close()
            forecaster.pipeline.compiling = False
            _shorten_collections()
            self._say_if_ready()

    def _say_if_ready(self) -> None:
        if self._configured and self._session and not self._configured[0].pipeline.compiling:
            _log.info(f"ready, forecasting in '{self._configured[0].intake.frame}'")

    def _check_parameters(self, changes: list[Any]) -> Any:
        try:
            before, after = read_settings(self).changes(), read_settings(self, changes).changes()
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        for name in FIXED_WHILE_CONFIGURED if self._configured else ():
            if before.get(name) != after.get(name):
                reason = (
                    f"{name} is read when the node is configured: deactivate and clean up first"
                )
                return SetParametersResult(successful=False, reason=reason)
        self._changed.trigger()
        return SetParametersResult(successful=True)

    def _apply_parameters(self) -> None:
        if self._configured is not None:
            self._configured[0].configure(read_settings(self))

    def _activate(self) -> None:
        assert self._configured is not None
        self._session = Session(self, *self._configured)
        self._say_if_ready()

    def _deactivate(self) -> None:
        if self._session is not None:
            self._session.close()
            self._session = None


def _shorten_collections() -> None:
    """A full collection would walk all of numba and scipy, and hold a forecast up for 0.1 s."""
    gc.unfreeze()
    gc.collect()
    gc.freeze()


def _attempt(transition: Callable[[], None]) -> Any:
    """rclpy swallows a transition's exception unlogged."""
    try:
        transition()
    except InputError as error:
        _log.error(str(error))
    except Exception:
        _log.exception("the transition failed")
    else:
        return TransitionCallbackReturn.SUCCESS
    return TransitionCallbackReturn.FAILURE
