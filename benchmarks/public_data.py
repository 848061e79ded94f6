"""The public tables, and which of them belong to one site."""

import argparse
from itertools import chain
from pathlib import Path

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.recordings.recording import Reading, open_recording
from sfm_predictor.recordings.tables.robot_table import robot_table_beside
from sfm_predictor.scene.robot import RobotTrack
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Settings
from sfm_predictor.tracking.observation import Observation

ETH_UCY = {
    "eth": ("eth",),
    "hotel": ("hotel",),
    "univ": ("univ1", "univ3"),
    "zara1": ("zara1",),
    "zara2": ("zara2",),
}
OUTDOOR = ("eth", "hotel", "univ1", "univ3", "zara1", "zara2", "zara3", "uni_examples")
INDOOR = ("thor1", "magni_a", "atc_10h", "navware13")
# Tracks at their own rate, by source. Most of the drones' were smoothed by their authors.
SOURCES = {
    "lcas": ("lcas",),
    "pets": ("pets_tracker", "pets_matched"),
    "vru": ("vru_moving", "vru_starting", "vru_stopping", "vru_waiting"),
    "citr": ("citr_people", "citr_cart"),
    "drones": ("dut_intersection", "sind_changchun", "sind_chongqing"),
}
TRACKED = tuple(table for tables in SOURCES.values() for table in tables)
# One person at a time meets a robot, and one cyclist at a time rides by.
ENCOUNTERS, CYCLISTS = ("frontal", "obstruction", "corner", "crossing"), "vru_cyclists"
# Never fitted: their terms allow benchmarking only.
CIRCLES, CAMPUS = ("circle_5m_8", "circle_5m_16", "circle_10m_32"), ("sdd_hyang", "sdd_roundabout")
# Their people repeat one walk, which a site memory would learn by heart.
REPEATING = SOURCES["citr"] + CIRCLES


def data_folder(description: str | None) -> Path:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the public recordings: see benchmarks/README.md")
    data: Path = parser.parse_args().data
    if not (data / "tracks").is_dir():
        parser.error(f"{data} has no folder 'tracks': see benchmarks/README.md")
    return data


def path_of(data: Path, name: str) -> Path:
    """A table, or else a bag of scans."""
    return next(chain(data.glob(f"*/{name}.csv"), data.glob(f"scans/{name}.*[gp3]")))


def load(data: Path, name: str, with_scene: bool = True) -> Recorded:
    path = path_of(data, name)
    described = path.with_suffix(".scene.yaml")
    scene = Scene.load(described) if with_scene and described.exists() else None
    recording = open_recording(path, Reading(), Settings())
    frames = ((frame.observation, Pose2D()) for frame in recording.frames())
    return Recorded.of(name, scene, frames)._replace(robot=robot_of(path))


def robot_of(path: Path) -> RobotTrack:
    beside = robot_table_beside(path)
    return RobotTrack(_rows(beside)[:, :3] if beside.exists() else np.zeros((0, 3)))


def _rows(path: Path, kind: type = float) -> Floats:
    return np.loadtxt(path, kind, delimiter=",", skiprows=1)


def as_tracked(data: Path, name: str) -> Recorded:
    """With the tracker's own ids, and the true places where a table has them beside it."""
    path = path_of(data, name)
    known = path.with_suffix(".truth.csv")
    cells = _rows(path, str)
    seen = cells[:, :4].astype(float)
    truth = _rows(known) if known.exists() else seen
    frames = [
        Observation.of(
            seen[rows[0], 0],
            seen[rows, 1].astype(int),
            seen[rows, 2:],
            kinds=cells[rows, 4].tolist() if cells.shape[1] > 4 else None,
        )
        for rows in np.split(np.arange(len(seen)), np.flatnonzero(np.diff(seen[:, 0])) + 1)
    ]
    tracks = {int(one): truth[truth[:, 1] == one][:, [0, 2, 3]] for one in np.unique(truth[:, 1])}
    return Recorded(name, Scene(), frames, tracks, robot=robot_of(path))
