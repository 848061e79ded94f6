"""The CSV of `ros2 topic echo --csv`: a stamp, a frame and the fields, under no header."""

import re
from collections.abc import Iterator

from sfm_predictor.base.errors import InputError
from sfm_predictor.recordings.tables.cells import is_value
from sfm_predictor.recordings.tables.exports.export import (
    ALONE,
    POSE,
    Export,
    Source,
    checked,
    is_pose,
    log,
)

# What the tool says of itself goes to the same stream.
_NOTICE = re.compile(r"WARNING: topic|A message was lost|total count")
_CUT = ("...", "<array", "<sequence")
# Numbers in a PointStamped, a PoseWithCovarianceStamped and an Odometry.
_OF_ONE_BODY = (3, 43, 85)
# Cells of a people_msgs/Person: a name, seven numbers, and two lists of up to one tag.
_PERSON, _TAGS = 10, 8

# An id, x and y.
_Body = tuple[object, str, str]


def ros2_echo(source: Source) -> Export | None:
    if not re.match(r"\d+,\d{1,9},(/?[^\W\d][^,]*)?(,|$)", ",".join(next(_rows(source), []))):
        return None
    seconds, nanoseconds, sizes, is_cut = 0, 0, set(), False
    for row in _rows(source):
        if len(row) < 3 or not (row[0].isdigit() and row[1].isdigit()) or _bodies(row[3:]) is None:
            return None
        seconds, nanoseconds = max(seconds, int(row[0])), max(nanoseconds, int(row[1]))
        sizes.add(len(row) - 3)
        is_cut |= row[-1] == "..." and len(_bodies(row[3:]) or ()) > 1
    sizes.discard(0)
    # A table of whole times, ids and classes begins alike, but has no such nanoseconds.
    on_the_second = not nanoseconds and (seconds > 10**9 or min(sizes, default=0) >= POSE)
    if not sizes or not (nanoseconds >= 10**6 or on_the_second):
        return None
    if not seconds + nanoseconds:
        raise InputError("its stamps are all zero: record a bag, which also has times of arrival")
    if is_cut:
        log.warning(f"{source.path} has arrays that are cut short: echo with --full-length")
    rows = (
        (f"{row[0]}.{row[1]:0>9}", ALONE if sizes == {POSE} else person, *checked(x, y))
        for row in _rows(source)
        for person, x, y in _bodies(row[3:]) or ()
    )
    return Export("t/s,id,x/m,y/m", rows)


def _rows(source: Source) -> Iterator[list[str]]:
    """Without the empty cells at their ends, which are empty lists or a spreadsheet's."""
    for row in source.rows():
        while len(row) > 3 and not row[-1]:
            row.pop()
        if not _NOTICE.match(" ".join(row).strip()):
            yield row


def _bodies(fields: list[str]) -> list[_Body] | None:
    """None for a type that we do not know."""
    people = [fields[at : at + _PERSON] for at in range(0, len(fields), _PERSON)]
    if all(len(one) >= _TAGS and _are_numbers(one[1:_TAGS]) for one in people) and not any(
        is_value(tag) or tag.startswith(_CUT) for one in people for tag in one[_TAGS:]
    ):
        return [(name, x, y) for name, x, y, *_ in people]  # a transform looks the same
    numbers = fields[not _are_numbers(fields[:1]) :]  # without the child frame
    if len(numbers) < 3 or not _are_numbers(numbers[:3]):
        return None
    poses = [numbers[at : at + POSE] for at in range(0, len(numbers) - 1, POSE)]
    is_cut = any(cell.startswith(_CUT) for cell in numbers)
    if len(numbers) in _OF_ONE_BODY or (is_cut and not all(map(is_pose, poses))):
        return [(ALONE, numbers[0], numbers[1])]
    if len(numbers) % POSE == is_cut and numbers == fields:
        return [("", x, y) for x, y, *_ in poses]
    return None


def _are_numbers(cells: list[str]) -> bool:
    return all(is_value(cell) or cell.lower() == "nan" for cell in cells)
