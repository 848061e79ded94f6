"""The formats of public benchmarks: TUM, KITTI, MOTChallenge and TrajNet++."""

import itertools
import json
import re
from collections import Counter

import numpy as np

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import read_text
from sfm_predictor.recordings.tables.exports.export import ALONE, Export, Source, checked, log

KITTI_RATE, TRAJNET_RATE = 10.0, 2.5
_KITTI_TYPES = "car|van|truck|pedestrian|person|person_sitting|cyclist|tram|misc|dontcare"
_KITTI_LABEL = re.compile(rf"(?i)\d+ +-?\d+ +({_KITTI_TYPES})( +\S+){{14,15}}")
# A body that moves this many times further in z than in y, and these metres, has a camera's axes.
CAMERA_RATIO, CAMERA_TRAVEL = 3.0, 1.0


def tum(source: Source) -> Export | None:
    """timestamp tx ty tz qx qy qz qw"""
    sample = [row for row in source.numbers([8]) if len(row) == 8]
    if not sample or not np.allclose(np.linalg.norm(np.array(sample)[:, 4:], axis=1), 1, atol=0.02):
        return None
    if source.has_header_comment():
        return None
    rows = [(row[0], *checked(*row[1:8])[:3]) for row in source.words()]
    in_y, in_z = np.ptp(np.array([row[2:] for row in rows], float), axis=0)
    if of_a_camera := bool(in_z > max(CAMERA_RATIO * in_y, CAMERA_TRAVEL)):
        log.warning(f"{source.path} moves in z and hardly in y, so x and z are read as the floor")
    return Export("t,id,x,y", ((t, ALONE, x, z if of_a_camera else y) for t, x, y, z in rows))


def kitti_labels(source: Source) -> Export | None:
    """Frame, id, type and ten more, then a place for a camera whose x is right and z ahead."""
    if not _KITTI_LABEL.fullmatch(" ".join(next(source.words(), []))):
        return None
    log.warning(f"{source.path} has KITTI's positions, which move with its camera")
    rows = (
        (
            row[0],
            row[1].replace("-1", ""),
            row[2].removesuffix("_sitting"),
            *checked(row[13], row[15]),
        )
        for row in source.words()
    )
    return Export("frame,id,class,x/m,y/m", rows, KITTI_RATE)


def kitti_poses(source: Source) -> Export | None:
    """A 3 x 4 matrix on each line, and no time."""
    if not (sample := source.numbers([12])):
        return None
    turn = np.reshape(sample[0], (3, 4))[:, :3]
    if not np.allclose(turn @ turn.T, np.eye(3), atol=0.01):
        return None
    x, y, z = np.array([np.reshape(row, (3, 4))[:, 3].astype(float) for row in source.words()]).T
    ahead = z if np.ptp(z) >= np.ptp(y) else y  # a camera's axes, or a lidar's
    return Export("frame,id,x,y", zip(itertools.count(), itertools.repeat(ALONE), x, ahead))


def mot(source: Source) -> Export | None:
    """Frame, id, a box in pixels and a confidence. With ten columns, then x, y and z or -1."""
    sample = source.numbers([9, 10]) if "," in source.first_line() else []
    boxed = all(
        row[0].is_integer() and row[1].is_integer() and min(row[4:6]) >= 2 and row[5] >= 8
        for row in sample[:-1] or sample
    )
    if not sample or not boxed or source.has_header_comment():
        return None
    if len(sample[0]) == 9 or all(row[7:9] == [-1, -1] for row in sample):
        raise InputError(
            "it has MOTChallenge's boxes in pixels, and no places: project them to the floor"
        )
    rows = (
        (row[0], "" if float(row[1]) < 0 else row[1], *(("", "") if unplaced else row[7:9]))
        for row in source.words()
        for unplaced in [[*map(float, row[7:10])] == [-1, -1, -1]]
        if float(row[6])  # the ground truth's 0 means that it does not count
    )
    about = source.path.parent.parent / "seqinfo.ini"
    rate = re.search(r"frameRate *= *([\d.]+)", read_text(about)) if about.is_file() else None
    return Export("frame,id,x,y", rows, float(rate[1]) if rate else None)


def trajnet(source: Source) -> Export | None:
    """A JSON object on each line. A scene's `fps` is the rate of its samples, not of its frames."""
    if not re.match(r'\{\s*"(scene|track)"', first := next(source.lines(), "")):
        if re.match(r'\[?\s*\{\s*("|$)|\[$', first):
            raise InputError("it is JSON, but not TrajNet++'s: save the tracks as CSV")
        return None
    rate, rows = TRAJNET_RATE, []
    for line in source.lines():
        entry = json.loads(line)
        if "scene" in entry:
            rate = float(entry["scene"].get("fps") or rate)
        elif (track := entry["track"]).get("prediction_number") is None:
            rows.append((int(track["f"]), track["p"], float(track["x"]), float(track["y"])))
    rows = list(dict.fromkeys(rows))  # scenes that overlap may repeat their tracks
    walks = itertools.pairwise(sorted({(str(person), frame) for frame, person, *_ in rows}))
    steps = Counter(b - a for (one, a), (other, b) in walks if one == other)
    return Export("frame,id,x/m,y/m", rows, rate * max(steps, key=steps.__getitem__, default=1))
