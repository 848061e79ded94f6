"""Fills the cache before the tests, whose workers would each compile the same kernels at once."""

from sfm_predictor import Config
from sfm_predictor.ros.warm_up import rehearse

for model in (Config().model, "tamura"):
    rehearse(Config(model=model), None)
