"""Other programs' exports, each read as a plain table. docs/trackers.md lists them.

A reader yields a header and then its rows, or nothing if the sheet is not in its format.
"""

from collections.abc import Iterator
from itertools import chain

from sfm_predictor.base.errors import InputError
from sfm_predictor.recordings.tables.exports import datasets, motion_capture, ros_topics
from sfm_predictor.recordings.tables.sheet import Export, Line, Sheet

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
    for reader in _READERS:
        if first := next(lines := _lines_of(sheet, reader(sheet)), None):
            return chain([(0, first[1])], lines)  # the header is no line of the sheet
    return sheet.lines()


def _lines_of(sheet: Sheet, rows: Export) -> Iterator[Line]:
    try:
        yield from ((sheet.line, [*map(str, row)]) for row in rows)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError):
        raise InputError(f"line {sheet.line} is unlike the others: mend or remove it") from None
