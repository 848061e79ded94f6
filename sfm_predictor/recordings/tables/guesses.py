"""Finds a table's header and, by what they hold, the columns that it leaves unnamed."""

import itertools
import math
from collections.abc import Sequence
from statistics import mode

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.geometry import norm
from sfm_predictor.recordings.tables.cells import decimal_mark, is_value, number_in
from sfm_predictor.recordings.tables.classes import are_classes
from sfm_predictor.recordings.tables.columns import ASK_FOR_NAMES, Columns, may_be_id, named_columns
from sfm_predictor.recordings.tables.sheet import SAMPLE, Line, is_marked, unmarked


def find_columns(head: list[Line], given: str) -> tuple[Columns, list[Line], list[list[str]]]:
    """The columns, the lines of the `head` that may hold data, and the cells of those that do."""
    plain = [(number, cells) for number, cells in head if not is_marked(cells[0])]
    first = next((number for number, cells in plain if _is_data(cells)), math.inf)
    rows = [cells for _, cells in (plain if first < math.inf else head) if _is_data(cells)]
    width = mode([*map(len, rows)] or [0])
    titles = [(number, cells) for number, cells in reversed(plain) if number <= first]
    for number, cells in () if given else titles:
        if columns := named_columns(cells):
            lines = [line for line in head if line[0] > number]
            break
    else:
        lines = [(n, cells) for n, cells in head if n >= first or is_marked(cells[0])]
        columns = named_columns(given.split(",")) if given else _in_comments(head, width)
    if not columns:
        if given:
            raise InputError(f"--columns {given} lacks t (or frame), x or y: name all three")
        if first == math.inf:
            raise InputError("it has no rows of numbers: give a table of t, id, x and y")
        for _, cells in titles[1:]:
            if sum(map(bool, cells)) >= 3 and len(cells) >= width - 1:
                names = ", ".join(cells[:12])
                raise InputError(f"cannot tell the time, x and y among {names}: {ASK_FOR_NAMES}")
        columns = Columns(_without_header([row for row in rows if len(row) == width]), {}, {})
    rows = [row for _, row in lines if len(row) == width and _is_data(row)]
    rows = [row for row in rows if columns.at["t"] or not is_marked(row[0])]  # a time has no mark
    return _completed(columns._replace(header=()) if given else columns, rows), lines, rows


def _is_data(cells: list[str]) -> bool:
    return len(cells) >= 3 and len([*itertools.islice(filter(is_value, cells), 2)]) == 2


def _in_comments(head: list[Line], width: int) -> Columns | None:
    """The columns that the last such comment names, with the table's separator or with spaces."""
    for first, *rest in reversed([cells for _, cells in head if is_marked(cells[0])][:SAMPLE]):
        for cells in ([unmarked(first), *rest], unmarked(" ".join([first, *rest])).split()):
            if 0 < len(cells) == width and (columns := named_columns(cells)):
                return columns
    return None


def _without_header(rows: list[list[str]]) -> dict[str, int]:
    """The roles of a time and an id in either order, then x and y."""
    cells = list(zip(*rows, strict=True))
    if (width := len(cells) - (not any(cells[-1]))) == 3:
        return {"t": 0, "x": 1, "y": 2}
    points = _points(cells[2], cells[3]) if 3 < width < 7 else np.zeros((0, 2))
    if (np.abs(np.modf(points[:, 1])[0]) > 0).any():  # whole numbers are seldom metres
        # One person's rows lie close together, and one moment's do not.
        steps = sorted((_step(cells[at], points, 50), at) for at in (0, 1) if _are_ids(cells[at]))
        if len(steps) == 1 or (steps and 1.5 * steps[0][0] < steps[1][0]):
            return {"t": 1 - steps[0][1], "id": steps[0][1], "x": 2, "y": 3}
    raise InputError(f"its unnamed columns are not plainly time, id, x and y: {ASK_FOR_NAMES}")


def _completed(columns: Columns, rows: list[list[str]]) -> Columns:
    """The columns with the nanoseconds, the class and the id, if spare ones hold those."""
    at, header, cells = dict(columns.at), columns.header, list(zip(*rows, strict=True))
    if max(at.values()) >= len(cells):
        return columns
    spare = sorted({*range(len(cells))} - {at[role] for role in at if role != "class"})
    if (after := at["t"] + 1) in spare and _are_split_stamps(cells[at["t"]], cells[after]):
        at.setdefault("nanosec", after)
    # An id that was only guessed, or is called `name` as YOLO's classes are, may be a class.
    title = header[at["id"]].lower() if header and "id" in at else ""
    is_doubtful = columns.counts_frames is None or title == "name"
    if is_doubtful and "id" in at and are_classes(cells[at["id"]]):
        at["class"] = at.pop("id")
    if "id" not in at and not columns.pairs:
        spare = [one for one in spare if one < len(header)]
        if classes := [one for one in spare if are_classes(cells[one])]:
            at.setdefault("class", classes[0])
        spare = [one for one in spare if one not in classes and may_be_id(header[one])]
        if spare and (person := _id_among(spare, cells, at)) is not None:
            log.info(f"the ids are in '{header[person]}'")
            at = {role: one for role, one in at.items() if one != person} | {"id": person}
    return columns._replace(at=at)


def _are_split_stamps(seconds: Sequence[str], parts: Sequence[str]) -> bool:
    """Whether these are whole seconds that repeat, and nanoseconds that rise within each."""
    if not all(map(str.isdecimal, [*seconds, *parts])):
        return False
    stamps = [*zip(map(float, seconds), map(float, parts), strict=True)]
    repeats = len(set(seconds)) < len(set(stamps))
    return repeats and stamps == sorted(stamps) and 5e8 <= max(map(float, parts)) < 1e9


def _id_among(spare: list[int], cells: Sequence[Sequence[str]], at: dict[str, int]) -> int | None:
    """A column of names or whole numbers, each of which is in one place and moves smoothly."""
    points = _points(cells[at["x"]], cells[at["y"]])
    times = [*map(" ".join, zip(cells[at["t"]], cells[at.get("nanosec", at["t"])], strict=True))]
    apart, fitting = _step(times, points, 50), {}
    for column in spare:
        names = set(keys := cells[column])
        worded = not all(map(is_value, names))
        alone = len(set(zip(times, keys, strict=True))) > 0.98 * len(keys)
        # With one person at a time, only words that never come back can be told from a state.
        turns = sum(a != b for a, b in itertools.pairwise(keys))
        lasting = apart < np.inf or (worded and turns < len(names) and column != at.get("class"))
        if _are_ids(keys) and alone and lasting and _step(keys, points, 90) < apart / 2:
            fitting[column] = worded, len(names)
    return max(fitting, key=fitting.__getitem__, default=None)


def _are_ids(cells: Sequence[str]) -> bool:
    """Whether they are words or whole numbers."""
    mark = decimal_mark(cells)
    return all(_number(one, mark).is_integer() for one in set(cells) if is_value(one))


def _points(xs: Sequence[str], ys: Sequence[str]) -> Floats:
    mark = decimal_mark([*xs, *ys])
    return np.array([[_number(cell, mark) for cell in axis] for axis in (xs, ys)]).T


def _number(cell: str, mark: str) -> float:
    try:
        return float(number_in(cell, mark))
    except ValueError:  # which is reported when the rows are read
        return math.nan


def _step(keys: Sequence[str], points: Floats, percentile: float) -> float:
    """The distance from a row to the next with the same key. It is infinite if no key repeats."""
    _, codes = np.unique(np.array(keys, object), return_inverse=True)
    order = np.argsort(codes, kind="stable")
    moves = norm(np.diff(points[order], axis=0))[np.diff(codes[order]) == 0]
    moves = moves[np.isfinite(moves)]
    return float(np.percentile(moves, percentile)) if len(moves) else np.inf
