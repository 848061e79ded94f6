"""Pedestrian path and destination forecasts. docs/api.md lists what is public."""

from sfm_predictor.base.errors import InputError
from sfm_predictor.forecast import Forecast
from sfm_predictor.predictor import Predictor
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Config

__version__ = "0.4.1"
__all__ = ["Config", "Forecast", "InputError", "Predictor", "Scene"]
