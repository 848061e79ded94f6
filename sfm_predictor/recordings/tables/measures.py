"""A table's headings in radians, and its radii in metres. NaN is a gap, and None no column."""

import math
from pathlib import Path

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.recordings.tables.columns import LENGTH_UNITS, Columns
from sfm_predictor.recordings.tables.rows import Rows, log
from sfm_predictor.settings.bodies import LARGEST_LIKELY_RADIUS

# Radians, with room for rounding.
FULL_TURN = 2 * math.pi + 0.02
# Headings are degrees if this share of them is beyond that. A few may be marks for a gap.
IN_DEGREES = 0.1


def headings_of(rows: Rows, columns: Columns, read: Ints, path: Path) -> Floats | None:
    """For the rows that were `read`."""
    if not columns.heading or columns.heading.at not in rows.measures:
        return None
    angles, unit = rows.measures[columns.heading.at][read], columns.heading.unit
    sizes = np.abs(angles[np.isfinite(angles)])
    if not unit and (sizes > FULL_TURN).any():
        reach = f"{path}: its headings reach {sizes.max():g}"
        cure = "name their unit, as in yaw_deg or yaw_rad"
        if sizes.max() > 360 or (sizes > FULL_TURN).mean() < IN_DEGREES:
            log.warning(f"{reach}, and are left out: {cure}")
            return None
        log.warning(f"{reach}, so they are read as degrees: {cure}")
        unit = "deg"
    return np.radians(angles) if unit == "deg" else angles


def radii_of(rows: Rows, columns: Columns, read: Ints, unit: str, path: Path) -> Floats | None:
    """In the `unit` of x and y, unless the column names its own."""
    if not columns.radius or columns.radius.at not in rows.measures:
        return None
    if (unit := columns.radius.unit or unit) not in LENGTH_UNITS:
        log.warning(f"{path}: its radii are in none of m, cm and mm, and are left out")
        return None
    radii = rows.measures[columns.radius.at][read] * LENGTH_UNITS[unit]
    if (large := radii > LARGEST_LIKELY_RADIUS).any():
        log.warning(
            f"{path}: radii above {LARGEST_LIKELY_RADIUS:g} m are left out, in {large.sum()} of "
            f"{len(radii)} rows: if they are in another unit, name it, as in radius_cm"
        )
    return np.where((radii > 0) & ~large, radii, np.nan)
