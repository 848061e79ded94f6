"""Pedestrian path and destination forecasts. docs/api.md lists what is public."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sfm_predictor.base.errors import InputError
    from sfm_predictor.forecast import Forecast
    from sfm_predictor.predictor import Predictor
    from sfm_predictor.scene.scene import Scene
    from sfm_predictor.settings.config import Config

__version__ = "0.5.0"
__all__ = ["Config", "Forecast", "InputError", "Predictor", "Scene"]


def __getattr__(name: str) -> Any:
    """The names are imported when they are used, so that the guard starts without numba."""
    if name not in __all__:
        raise AttributeError(f"module 'sfm_predictor' has no attribute '{name}'")
    return getattr(importlib.import_module("sfm_predictor.predictor"), name)
