"""A user's program, written against the docs of release 0.4.1. Never change this file.

It uses what was added since release 0.2.0, and takes a folder to work in.
"""

import shutil
import sys
from pathlib import Path

import numpy as np

from sfm_predictor import Config, Predictor
from sfm_predictor.cli.main import main
from sfm_predictor.messages import forecast_from_messages, register_tracker

folder, here = Path(sys.argv[1]), Path(__file__).parent
memory = folder / "site.npz"
predictor = Predictor(Config(site_memory=str(memory), floor="ground", robot_reaction=0.5))
for tick in range(61):
    t = 0.1 * tick
    predictor.observe(
        t,
        ["ada", 7],
        [[1.2 * t, 0.0], [30 - 4 * t, 5.0]],
        velocities=[[1.2, 0], [-4, 0]],
        covariances=[0.01 * np.eye(2)] * 2,
        headings=[0.0, np.nan],
        kinds=["pedestrian", "cyclist"],
        radii=[np.nan, 0.7],
        source="front",
    )
forecast = predictor.predict()
assert list(forecast.kinds) == ["pedestrian", "cyclist"]
assert np.allclose(forecast.radii, [0.25, 0.7])
assert np.allclose(forecast.unseen, 0)
waiting, far = [[0, 8.4, 0], [3, 8.4, 0]], [[0, 0, -20], [3, 1, -20]]
chances, people, times = forecast.path_risk([waiting, far], radius=0.5)
assert chances[0] > 0.5 > chances[1]
assert list(people) == ["ada", None]
assert 0 < times[0] < 1.5
assert predictor.save_site_memory()
assert callable(forecast_from_messages)
register_tracker("my_msgs/Walkers", items="all", position="pose", heading="yaw", radius="reach")


def command(*arguments):
    assert main([str(one) for one in arguments]) == 0, arguments


table, both = folder / "walk.csv", folder / "both.npz"
command("simulate", "passing", "-o", table)
command("evaluate", table, "--config", here / "calibrated.yaml", "--config", "defaults")
command("replay", table, "--config", here / "trained.yaml", "--end", 2, "-o", folder / "out.csv")
shutil.copyfile(here / "site.npz", both)
command("memory", "merge", memory, "-o", both)
command("memory", "show", both)
command("memory", "forget", both, "--floor", "ground", "--area", 0, 0, 2, 2)
command("memory", "name", both, "--floor", "ground", "lobby")
print("done")
