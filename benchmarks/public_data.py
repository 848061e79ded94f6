"""The public tables, and which of them belong to one site."""

import argparse
from pathlib import Path

from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.recordings.recording import Reading, open_recording
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Settings

ETH_UCY = {
    "eth": ("eth",),
    "hotel": ("hotel",),
    "univ": ("univ1", "univ3"),
    "zara1": ("zara1",),
    "zara2": ("zara2",),
}
OUTDOOR = ("eth", "hotel", "univ1", "univ3", "zara1", "zara2", "zara3", "uni_examples")
INDOOR = ("thor1", "magni_a", "atc_10h", "navware13")


def data_folder(description: str | None) -> Path:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder of public recordings: see docs/data.md")
    data: Path = parser.parse_args().data
    if not (data / "tracks").is_dir():
        parser.error(f"{data} has no folder 'tracks': see docs/data.md")
    return data


def load(data: Path, name: str, with_scene: bool = True) -> Recorded:
    path = data / f"tracks/{name}.csv"
    described = path.with_suffix(".scene.yaml")
    scene = Scene.load(described) if with_scene and described.exists() else None
    frames = open_recording(path, Reading(), Settings()).frames()
    return Recorded.of(name, scene, ((frame.observation, Pose2D()) for frame in frames))
