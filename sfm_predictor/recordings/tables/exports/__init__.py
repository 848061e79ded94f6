"""Other programs' exports, each read as a plain table. docs/trackers.md lists them.

A reader yields a header and then its rows, or nothing if the sheet is not in its format.
"""

from collections.abc import Iterator

from sfm_predictor.base.errors import InputError
from sfm_predictor.recordings.tables.exports import datasets, motion_capture, ros_topics
from sfm_predictor.recordings.tables.sheet import Line, Sheet

_READERS = (
    datasets.trajnet,
    motion_capture.optitrack,
    motion_capture.vicon,
    ros_topics.named_fields,
    ros_topics.ros2_echo,
    datasets.kitti_labels,
    datasets.kitti_poses,
    datasets.tum,
    datasets.mot,
)


def plain_lines(sheet: Sheet) -> Iterator[Line]:
    """The lines of a plain table, which are the sheet's own if it is no export."""
    try:
        for rows in (reader(sheet) for reader in _READERS):
            if header := next(rows, None):
                yield 0, [*map(str, header)]
                yield from ((sheet.line, [*map(str, row)]) for row in rows)
                return
    except InputError:
        raise
    except (ValueError, LookupError, TypeError):
        problem = "is not laid out as the others are: mend or remove it"
        raise InputError(f"line {sheet.line} {problem}") from None
    yield from sheet.lines()
