"""Topics saved as CSV by `rostopic echo -p`, PlotJuggler and `ros2 topic echo --csv`."""

import math
import re

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.recordings.tables.cells import is_value
from sfm_predictor.recordings.tables.sheet import ALONE, Export, Sheet

_X = re.compile(r"(.*?)([./](pose|transform))*[./](position|translation|point|pos)[./]x")
_INDEX = re.compile(r"(field\.[a-z_]+|.*[.\[])(\d+)\]?")
_STAMP = re.compile(r"(.*?[./])(?:header[./])+stamp(/sec)?")
_IDS = ("track_id", "id", "name", "child_frame_id")
_ONLY_A_HEADER = ["%time", "field.header.seq", "field.header.stamp", "field.header.frame_id"]
_HEADER = re.compile(r"\d+,\d{1,9},(/?[^\W\d].*)?")
# What ros2 topic says of itself goes to the same stream.
_NOTICE = re.compile(r"WARNING: topic|A message was lost|total count")
_CUT = ("...", "<array", "<sequence")
# The numbers in a pose, and those in a PointStamped, a PoseWithCovarianceStamped and an Odometry.
_POSE, _OF_ONE_BODY = 7, (3, 43, 85)
# The cells of a people_msgs/Person: a name and seven numbers, and then two lists of up to one tag.
_TAGS, _PERSON = 8, 10


def named_fields(sheet: Sheet) -> Export:
    """The header has the fields' paths. Each position is a person, or an element of an array."""
    header = next(sheet.rows(), [])
    if not re.match(r"(%time|__time|time(?=.*/x(,|$))),", ",".join(header)):
        return
    header += _first_element(sheet) if header == _ONLY_A_HEADER else []
    # PlotJuggler may leave out the topic.
    header[1:] = [one if one.startswith(("/", "field.")) else f"/{one}" for one in header[1:]]
    owners = {at: match[1] for at, name in enumerate(header) if (match := _X.fullmatch(name))}
    if not owners:
        return
    bodies = [(x, *_columns_of(header, x, owner)) for x, owner in owners.items()]
    # rostopic names only the elements of the first message, and later ones may have more or fewer.
    element = next(iter(owners.values()))
    repeats = element.startswith("field.") and _INDEX.fullmatch(element)
    own = [at for at, name in enumerate(header) if name.startswith(f"{element}.")]
    yield "t/ns" if header[0] == "%time" else "t/s", "id", "x/m", "y/m"
    next(rows := sheet.rows())
    for row in rows:
        if repeats and (len(row) - own[0]) % len(own):
            raise InputError(
                f"line {sheet.line} is not laid out as the first is, as when a list within "
                "each element varies in length: mend it, or read the bag itself"
            )
        for shift in range(0, len(row) - own[0], len(own)) if repeats else [0]:
            for x, person, seconds, nanoseconds in bodies[:1] if repeats else bodies:
                if row[x + shift]:
                    stamp = row[seconds] or "0"
                    if nanoseconds:
                        stamp = f"{float(stamp):.0f}.{float(row[nanoseconds] or 0):09.0f}"
                    name = row[person + shift] if isinstance(person, int) else person
                    # The time of arrival stands in for a stamp that was not set.
                    yield stamp if float(stamp) else row[0], name, *row[x + shift : x + shift + 2]


def _first_element(sheet: Sheet) -> list[str]:
    """If rostopic's first message had nobody in it, the next show a PoseArray or People."""
    cells = next(filter(None, (row[len(_ONLY_A_HEADER) :] for row in sheet.rows())), [])
    if len(cells) % _POSE == 0 and _is_pose(cells[:_POSE]):
        fields = "position.x position.y z qx qy qz qw"
    elif cells and len(cells) % _TAGS == 0 and _are_numbers(cells[1:_TAGS]):
        fields = "name position.x position.y z vx vy vz reliability"
    else:
        raise InputError("its first message was empty, so it names no positions: read the bag")
    return [f"field.items0.{name}" for name in fields.split()]


def _columns_of(header: list[str], x: int, owner: str) -> tuple[int | str, int, int]:
    """A body's name or the column of its id, and the columns of its seconds and nanoseconds."""
    if header[x + 1 : x + 2] != [f"{header[x][:-1]}y"]:
        raise InputError(f"{header[x]} is not followed by its y: export both")
    person: int | str = str(ALONE) if owner in ("field", "") else owner.strip("/")
    if _INDEX.fullmatch(owner):
        ids = (f"{owner}{header[x][-2]}{one}" for one in _IDS)
        person = next((header.index(one) for one in ids if one in header), "")
    for at, name in enumerate(header):
        if (stamp := _STAMP.fullmatch(name)) and header[x].startswith(stamp[1]):
            rest = f"{name.removesuffix('sec')}nanosec"
            if not stamp[2] or rest in header:
                return person, at, header.index(rest) if stamp[2] else 0
    return person, 0, 0


def ros2_echo(sheet: Sheet) -> Export:
    """Each line is a stamp, a frame and the fields, under no header."""
    seconds, nanoseconds, sizes, is_cut, seen = 0, 0, set(), False, []
    for row in sheet.rows():
        while len(row) > 3 and not row[-1]:  # an empty list, or a spreadsheet's empty cell
            row.pop()
        if _NOTICE.match(" ".join(row).strip()):
            continue
        if not _HEADER.fullmatch(",".join(row[:3])) or (bodies := _bodies(row[3:])) is None:
            return
        seconds, nanoseconds = max(seconds, int(row[0])), max(nanoseconds, int(row[1]))
        sizes |= {len(row) - 3} - {0}
        is_cut |= row[-1] == "..." and len(bodies) > 1
        seen += [(f"{row[0]}.{row[1]:0>9}", *body) for body in bodies]
    # A table of whole times, ids and classes begins alike, but has no such nanoseconds.
    on_the_second = not nanoseconds and (seconds > 10**9 or min(sizes, default=0) >= _POSE)
    if not sizes or not (nanoseconds >= 10**6 or on_the_second):
        return
    if not seconds + nanoseconds:
        raise InputError("its stamps are all zero: record a bag, which also has times of arrival")
    if is_cut:
        log.warning(f"{sheet.path} has arrays that are cut short: echo with --full-length")
    yield "t/s", "id", "x/m", "y/m"
    yield from ((t, ALONE if sizes == {_POSE} else person, x, y) for t, person, x, y in seen)


def _bodies(fields: list[str]) -> list[tuple[object, str, str]] | None:
    """The id, x and y of each body in a message, or None if we do not know its type."""
    people = [fields[at : at + _PERSON] for at in range(0, len(fields), _PERSON)]
    if all(len(one) >= _TAGS and _are_numbers(one[1:_TAGS]) for one in people) and not any(
        is_value(tag) or tag.startswith(_CUT) for one in people for tag in one[_TAGS:]
    ):
        return [(name, x, y) for name, x, y, *_ in people]  # a transform looks the same
    numbers = fields[not _are_numbers(fields[:1]) :]  # without the child frame
    if len(numbers) < 3 or not _are_numbers(numbers[:3]):
        return None
    poses = [numbers[at : at + _POSE] for at in range(0, len(numbers) - 1, _POSE)]
    is_cut = any(cell.startswith(_CUT) for cell in numbers)
    if len(numbers) in _OF_ONE_BODY or (is_cut and not all(map(_is_pose, poses))):
        return [(ALONE, numbers[0], numbers[1])]
    if len(numbers) % _POSE == is_cut and numbers == fields:
        return [("", x, y) for x, y, *_ in poses]
    return None


def _is_pose(cells: list[str]) -> bool:
    is_numeric = len(cells) == _POSE and _are_numbers(cells)
    return is_numeric and abs(math.hypot(*map(float, cells[3:])) - 1) < 0.02


def _are_numbers(cells: list[str]) -> bool:
    return all(is_value(cell) or cell.lower() == "nan" for cell in cells)
