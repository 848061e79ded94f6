"""The formats of public benchmarks: TUM, KITTI, MOTChallenge and TrajNet++."""

import itertools
import json
import re
from statistics import mode

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.files import read_text
from sfm_predictor.recordings.tables.sheet import ALONE, SAMPLE, Export, Sheet, is_marked

KITTI_RATE, TRAJNET_RATE = 10.0, 2.5
_KITTI_TYPES = "car|van|truck|pedestrian|person|person_sitting|cyclist|tram|misc|dontcare"
_KITTI_LABEL = re.compile(rf"(?i)\d+ -?\d+ ({_KITTI_TYPES})( \S+){{14,15}} *")
# A body that moves this many times further in z than in y, and these metres, has a camera's axes.
CAMERA_RATIO, CAMERA_TRAVEL = 3.0, 1.0


def tum(sheet: Sheet) -> Export:
    """Each line is timestamp tx ty tz qx qy qz qw."""
    sample = _numbers(sheet)
    if sample.shape[1] == 8 and np.allclose(np.linalg.norm(sample[:, 4:], axis=1), 1, atol=0.02):
        in_y, in_z = np.ptp([(float(row[2]), float(row[3])) for row in sheet.rows()], axis=0)
        if of_a_camera := in_z > max(CAMERA_RATIO * in_y, CAMERA_TRAVEL):
            log.warning(
                f"{sheet.path} moves in z and hardly in y, so x and z are read as the floor"
            )
        yield "t", "id", "x", "y"
        yield from ((t, ALONE, x, z if of_a_camera else y) for t, x, y, z, *_ in sheet.rows())


def kitti_labels(sheet: Sheet) -> Export:
    """Each line is frame, id, type and ten more, then a place with x to the right and z ahead."""
    if _KITTI_LABEL.fullmatch(" ".join(next(sheet.rows(), []))):
        log.warning(f"{sheet.path} has KITTI's positions, which move with its camera")
        yield "frame", "id", "class", "x/m", "y/m"
        sheet.fps = KITTI_RATE
        for frame, person, kind, *rest in sheet.rows():
            yield frame, person.replace("-1", ""), kind.removesuffix("_sitting"), rest[10], rest[12]


def kitti_poses(sheet: Sheet) -> Export:
    """Each line is a 3 x 4 matrix, with no time."""
    sample = _numbers(sheet)
    turn = sample[0].reshape(3, 4)[:, :3] if sample.shape[1] == 12 else np.zeros((3, 3))
    if np.allclose(turn @ turn.T, np.eye(3), atol=0.01):
        x, y, z = np.array([[float(row[at]) for at in (3, 7, 11)] for row in sheet.rows()]).T
        ahead = z if np.ptp(z) >= np.ptp(y) else y  # a camera's axes, or a lidar's
        yield "frame", "id", "x", "y"
        yield from zip(itertools.count(), itertools.repeat(ALONE), x, ahead)


def mot(sheet: Sheet) -> Export:
    """Each line is frame, id, a box in pixels and a confidence, then x, y and z, or -1 for each."""
    sample = _numbers(sheet)
    if not sheet.separator or sample.shape[1] not in (9, 10):
        return
    if (sample[:, :2] != sample[:, :2].round()).any() or not (sample[:, 4:6] >= (2, 8)).all():
        return
    if sample.shape[1] == 9 or (sample[:, 7:9] == -1).all():
        raise InputError("it has MOTChallenge's boxes in pixels: project them to the floor")
    yield "frame", "id", "x", "y"
    if (about := sheet.path.parent.parent / "seqinfo.ini").is_file():
        sheet.fps = Sheet(read_text(about), about).fps
    for row in sheet.rows():
        place = ("", "") if [*map(float, row[7:10])] == [-1, -1, -1] else (row[7], row[8])
        if float(row[6]):  # the ground truth's 0 means that it does not count
            yield row[0], "" if float(row[1]) < 0 else row[1], *place


def trajnet(sheet: Sheet) -> Export:
    """Each line is JSON. A scene's `fps` is the rate of its samples, not of its frames."""
    if not re.match(r'\s*\{\s*"(scene|track)"', first := next(sheet.texts(), "")):
        if re.match(r'\s*(\[?\s*\{\s*("|$)|\[$)', first):
            raise InputError("it is JSON, but not TrajNet++'s: save the tracks as CSV")
        return
    rate, rows = TRAJNET_RATE, []
    for entry in map(json.loads, itertools.filterfalse(is_marked, sheet.texts())):
        if "scene" in entry:
            rate = float(entry["scene"].get("fps") or rate)
        elif (track := entry["track"]).get("prediction_number") is None:
            rows.append((int(track["f"]), str(track["p"]), float(track["x"]), float(track["y"])))
    walks = itertools.pairwise(sorted({(person, frame) for frame, person, *_ in rows}))
    steps = [b - a for (one, a), (other, b) in walks if one == other]
    yield "frame", "id", "x/m", "y/m"
    sheet.fps = rate * (mode(steps) if steps else 1)
    yield from dict.fromkeys(rows)  # scenes that overlap repeat their tracks


def _numbers(sheet: Sheet) -> Floats:
    """The first rows, unless one has a word or another length, or a comment names an x and a y."""
    try:
        rows = [[*map(float, filter(None, row))] for row in itertools.islice(sheet.rows(), SAMPLE)]
        has_header = re.search(r"(?im)^#(?=.*[, \t]x[,\s]).*[, \t]y[,\s]", sheet.text[:5000])
        return np.array([] if has_header else rows, float, ndmin=2)
    except ValueError:
        return np.zeros((0, 0))
