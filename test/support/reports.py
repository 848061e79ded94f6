import numpy as np

from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.settings.config import Settings


def report_of(forecast, frame="odom", settings=None, robot=None, to_map=None, **more):
    report = Report.of(forecast, frame, settings or Settings(), round(forecast.stamp * 1e9))
    histories = np.ones((len(forecast.ids), 1, 4))
    known = {"robot": robot, "histories": lambda: histories, "pose_in": lambda _: to_map}
    return report._replace(**known | more)
