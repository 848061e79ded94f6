"""Draws the README's animation: `replay`, on a simulated bag of three people and a robot."""

import tempfile
from pathlib import Path

import numpy as np
import yaml

from benchmarks.pages import DOCS
from sfm_predictor.cli.main import main
from sfm_predictor.messages.outgoing.sightings import encode_people
from sfm_predictor.messages.outgoing.surroundings import Transform, encode_transforms
from sfm_predictor.messages.wire.cdr import to_nanoseconds
from sfm_predictor.messages.wire.names import MARKERS, TF_TYPE
from sfm_predictor.papers.simulation.scenario import Scenario
from sfm_predictor.papers.simulation.simulator import Simulator
from sfm_predictor.recordings.bags.writer import open_mcap

NOISE, ROBOT = 0.02, 0
PILLAR = [[9, 2.6], [9.8, 2.6], [9.8, 3.4], [9, 3.4]]
SCENARIO = {
    "frame": "odom",
    "duration": 14,
    "walls": [[-9, -3.6, 25, -3.6], [-9, 4, 25, 4]]
    + [[*PILLAR[k - 1], *PILLAR[k]] for k in range(4)],
    "people": [
        {"id": 1, "at": [16, 2.9], "to": "north-west", "speed": 1.1},
        {"id": 2, "at": [14.5, -1.0], "to": "west", "speed": 1.1},
        {"id": 3, "at": [14, 3.0], "to": "north-west", "speed": 1.15},
        # People make way for it as for someone who keeps to a path.
        {"id": ROBOT, "path": [[0, 3, -0.7], [14, 11.4, -0.7]]},
    ],
    "destinations": {"north-west": [-8, 3.0], "west": [-8, -1.0]},
}

with tempfile.TemporaryDirectory() as folder:
    bag, scene = Path(folder, "corridor"), Path(folder, "scene.yaml")
    # The predictor is told the walls, and not where anybody is going.
    scene.write_text(yaml.safe_dump({key: SCENARIO[key] for key in ("frame", "walls")}))
    rng = np.random.default_rng(0)
    with open_mcap(bag) as writer:
        for tick in Simulator(Scenario.from_mapping(SCENARIO)).run():
            stamp = to_nanoseconds(1 + tick.time)
            places = dict(zip(tick.ids, tick.positions, strict=True))
            pose = np.array([*places.pop(ROBOT), 0, 1, 0, 0, 0])
            robot = encode_transforms([Transform(stamp, "odom", "base_link", pose)])
            seen = rng.normal([*places.values()], NOISE)
            people = encode_people(stamp, "odom", [*places], seen)
            writer.write("/tf", TF_TYPE, stamp, robot)
            writer.write("/people", MARKERS, stamp, people)
    part = ["--start", "3.5", "--end", "9.5", "-p", "horizon:=3", "-p", "constants.memory:=0"]
    picture = DOCS / "images" / "forecast.gif"
    raise SystemExit(main(["replay", str(bag), "--scene", str(scene), *part, "-o", str(picture)]))
