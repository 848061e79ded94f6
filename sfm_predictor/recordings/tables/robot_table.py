"""The robot's poses, from the table NAME.robot.csv that lies beside a table of people."""

from pathlib import Path

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError
from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.recordings.tables.table import Table, TableOptions, read_table
from sfm_predictor.scene.robot import RobotTrack


def robot_table_beside(people: Path) -> Path:
    return people.parent / f"{people.stem}.robot.csv"


def robot_poses(path: Path, options: TableOptions, people: Table) -> Floats:
    """The robot's x, y and yaw at each of the people's rows, or NaN where it is not known."""
    table = read_table(path, options._replace(columns=""), ())
    if (np.diff(table.stamps) < 0).any():
        raise InputError(f"{path} holds several runs: give each its own pair of tables")
    if not len(table.stamps) or (np.diff(table.stamps) <= 0).any():
        raise InputError(f"{path} must hold one pose of the robot at each time: t,x,y,yaw")
    people.dropped.update({f"{why}, in {path.name}": n for why, n in table.dropped.items()})
    times, wanted = ((one.stamps - table.stamps[0]) / NANOSECONDS for one in (table, people))
    yaws = np.unwrap(np.nan_to_num(table.optional.get("headings", np.zeros(len(times)))))
    poses = RobotTrack(np.column_stack([times, table.positions, yaws])).poses(wanted)
    if np.isnan(poses).all():
        raise InputError(f"{path} has no pose at any time of its people: use one clock")
    return poses
