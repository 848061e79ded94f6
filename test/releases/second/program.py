"""A user's program, written against docs/api.md of release 0.2.0. Never change this file.

It uses what that release added to the first, and takes a folder to work in.
"""

import json
import sys
from pathlib import Path

import numpy as np

from sfm_predictor import Config, Predictor, Scene
from sfm_predictor.cli.main import main

folder, here = Path(sys.argv[1]), Path(__file__).parent
strengths = ("follow", "avoid", "give_way", "keep_company", "keep_apart")
fitted = {"refinement": 1.0, "estimators": str(here / "without_zara.npz")}
fitted |= {f"strengths.{name}": 1.0 for name in strengths}
constants = {"estimated": 1, "foresight": 1, "goal_pull": 1, "audit": 1, "passing_distance": 0.4}
predictor = Predictor(Config(fitted=fitted, constants=constants, threads=2), Scene())
for tick in range(31):
    walked = 0.13 * (tick - 30)
    predictor.observe(0.1 * tick, ["ada", 7], [[walked, 0.0], [5 - walked, 0.3]])
forecast = predictor.predict()
assert list(forecast.intentions) == ["avoid", "avoid"]
assert forecast.intention_probabilities.shape == (2, 4)
assert np.allclose(forecast.intention_probabilities.sum(axis=1), 1, atol=1e-4)
assert list(forecast.attends_to) == [7, "ada"]
assert list(forecast.sides) == ["right", "right"]
assert len(forecast.explanations()) == 2
assert np.shape(forecast.mode_names) == (2, 6)
assert "pass right" in forecast.mode_names[0]
assert forecast.risk([forecast.path[0, :5]]).shape == (1,)
assert predictor.predict([[0, 2, 0], [4.8, 2, 0]]).path.shape == forecast.path.shape


def command(*arguments):
    assert main([str(one) for one in arguments]) == 0, arguments


bag, table = folder / "walk.mcap", folder / "walk.csv"
command("simulate", "passing", "-o", bag)
command("tracks", bag, "--start", 1, "--end", 8, "-o", table)
command("replay", table, "--at", 2, "--all-modes", "-o", folder / "modes.csv")
command("replay", table, "--record", "view", "-o", folder / "view.mcap")
models = ["--model", "full", "--model", "helbing", "--config", here / "calibrated.yaml"]
command("evaluate", table, *models, "-o", folder / "errors.json")
assert {"models", "recordings"} <= set(json.loads((folder / "errors.json").read_text()))
print("done")
