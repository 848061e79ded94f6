"""The robot's poses, from the table NAME.robot.csv that lies beside a table of people."""

from pathlib import Path

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError
from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.recordings.tables.table import Table, TableOptions, read_table

# Between two poses that are further apart than this, the robot's place is not known.
POSES_APART = 2 * NANOSECONDS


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
    times, wanted = table.stamps - table.stamps[0], people.stamps - table.stamps[0]
    gaps = np.r_[np.inf, np.diff(times), np.inf][times.searchsorted(wanted)]
    if not (is_known := (gaps <= POSES_APART) | np.isin(wanted, times)).any():
        raise InputError(f"{path} has no pose at any time of its people: use one clock")
    yaws = np.unwrap(np.nan_to_num(table.optional.get("headings", np.zeros(len(times)))))
    poses = np.column_stack([np.interp(wanted, times, one) for one in (*table.positions.T, yaws)])
    return np.where(is_known[:, None], poses, np.nan)
