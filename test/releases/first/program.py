"""A user's program, written against docs/api.md as first released. Never change this file.

It uses every name on that page, and takes a folder to work in.
"""

import dataclasses
import sys
from pathlib import Path

import numpy as np
from rosbags.highlevel import AnyReader

from sfm_predictor import Config, Forecast, InputError, Predictor, Scene, cli, messages
from sfm_predictor.cli.main import main
from sfm_predictor.messages import forecast_from_messages, register_tracker

folder = Path(sys.argv[1])
assert (cli.main.main, messages.register_tracker) == (main, register_tracker)

(folder / "params.yaml").write_text("/**:\n  ros__parameters:\n    horizon: 3.0\n    modes: 4\n")
config = Config.load(folder / "params.yaml")
assert config == Config(horizon=3.0, step=0.2, modes=4, model="full", constants={}, fitted={})
config = dataclasses.replace(config, site_memory=str(folder / "site.npz"))

(folder / "scene.yaml").write_text("walls: [[0, 3, 9, 3]]\ndestinations: {door: [9, 0]}\n")
for scene in (
    Scene.load(folder / "scene.yaml"),
    Scene(frame="map", walls=[[0, 3, 9, 3]], destinations={"door": [9, 0]}, map=None),
):
    predictor = Predictor(config=config, scene=scene)
    for tick in range(20):
        predictor.observe(
            stamp=0.1 * tick,
            ids=["ada", 7],
            positions=[[0.12 * tick, 0.0], [0.0, -4.0]],
            velocities=[[1.2, 0.0], [0.0, 0.0]],
            covariances=[1e-3 * np.eye(2)] * 2,
            source="laser",
        )
    forecast = predictor.predict(robot_plan=[[0, 5, -2], [3, 5, -1]])
    assert isinstance(forecast, Forecast)
    assert (list(forecast.ids), round(forecast.stamp, 6)) == (["ada", 7], 1.9)
    assert np.allclose(forecast.times, 0.2 * np.arange(1, 16))
    assert np.allclose(forecast.positions, [[2.28, 0], [0, -4]], atol=0.05)
    assert np.allclose(forecast.path[:, 4], [[3.48, 0], [0, -4]], atol=0.2)
    assert np.allclose(forecast.velocities[:, 0], [[1.2, 0], [0, 0]], atol=0.2)
    assert forecast.modes.shape == (2, 4, 15, 2)
    assert forecast.covariances.shape == (2, 4, 15, 2, 2)
    assert np.allclose(forecast.weights.sum(axis=1), 1)
    assert forecast.destinations.tolist() == [[9, 0]]
    assert list(forecast.destination_names) == ["door"]
    assert forecast.destination_probabilities.shape == (2, 1)
    assert forecast.likely_destinations()[0] == "door"
    assert list(forecast.intentions) == ["free_walk", "standing"]
    assert forecast.groups[0] != forecast.groups[1]
    near, far = forecast.risk([forecast.path[0], forecast.path[0] + 50], radius=0.5)
    assert near > 0.5 > 0.01 > far
predictor.save_site_memory()
assert (folder / "site.npz").exists()

predictor = Predictor()
predictor.observe(0.0, None, [[1.0, 2.0]])
assert len(predictor.predict().ids) == 1
try:
    Config(modes=0)
except InputError:
    assert issubclass(InputError, ValueError)
else:
    sys.exit("modes=0 was accepted")


def command(*arguments):
    assert main([str(one) for one in arguments]) == 0, arguments


bag, table, out = folder / "walk.mcap", folder / "walk.csv", folder / "out.mcap"
command("simulate", "passing", "--model", "tamura", "--seed", 1, "-o", bag, table)
assert table.read_text().startswith("t,id,x,y,intention,destination\n")
reading = ["--config", folder / "params.yaml", "-p", "modes:=2", "--topic", "/people"]
command("replay", bag, *reading, "--frame", "map", "--scene", folder / "scene.yaml", "-o", out)
command("evaluate", bag, *reading, "--cold", "-o", folder / "errors.json")
assert main(["tracks", str(folder / "absent.csv")]) == 2

with AnyReader([out]) as reader:
    last = {one.topic: reader.deserialize(data, one.msgtype) for one, _, data in reader.messages()}
topics = (last[f"/sfm_predictor/{name}"] for name in ("paths", "forecast", "destinations"))
assert forecast_from_messages(*topics).modes.shape[1:] == (2, 15, 2)

register_tracker(
    "visualization_msgs/MarkerArray",
    items="markers",
    id=lambda marker: f"walker {marker.text}",
    position="pose",
    keep=lambda marker: marker.action == 0,
)
command("tracks", bag, "-o", table)
assert table.read_text().startswith("t,id,x,y\n")
assert ",walker 1," in table.read_text()
print("done")
