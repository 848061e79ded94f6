from sfm_predictor.config import Settings
from sfm_predictor.messages.forecaster import Report


def report_of(forecast, frame="odom", settings=None, robot=None):
    return Report(forecast, round(forecast.stamp * 1e9), frame, robot, settings or Settings())
