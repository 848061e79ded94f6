"""The robot's poses, from the table NAME.robot.csv that lies beside a table of people."""

import dataclasses
from pathlib import Path

import numpy as np

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.recordings.tables.table import TableOptions, read_table

# Between two poses that are further apart than this, the robot's place is not known.
LONGEST_GAP = 2 * NANOSECONDS


def robot_table_beside(people: Path) -> Path:
    return people.parent / f"{people.stem}.robot.csv"


class RobotTable:
    """It is in the units of the people's table."""

    def __init__(self, path: Path, options: TableOptions) -> None:
        table = read_table(path, dataclasses.replace(options, columns=""), ())
        if (np.diff(table.stamps) < 0).any():
            raise InputError(f"{path} holds several runs: give each its own pair of tables")
        if not len(table.stamps) or (np.diff(table.stamps) <= 0).any():
            raise InputError(f"{path} must hold one pose of the robot at each time: t,x,y,yaw")
        yaws = np.nan_to_num(table.optional.get("headings", np.zeros(len(table.stamps))))
        self.dropped = {f"{why}, in {path.name}": count for why, count in table.dropped.items()}
        self._stamps, self._poses = table.stamps, np.c_[table.positions, np.unwrap(yaws)]

    def at(self, stamp: int) -> Pose2D | None:
        after = int(self._stamps.searchsorted(stamp))
        if after < len(self._stamps) and self._stamps[after] == stamp:
            return Pose2D(*self._poses[after].tolist())
        if not 0 < after < len(self._stamps):
            return None
        (since, until), (first, second) = (
            one[after - 1 : after + 1] for one in (self._stamps, self._poses)
        )
        pose = first + (second - first) * (stamp - since) / (until - since)
        return Pose2D(*pose.tolist()) if until - since <= LONGEST_GAP else None
