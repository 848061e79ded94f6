"""Finds, by what they hold, the columns that a header leaves unnamed."""

import itertools
import logging

import numpy as np

from sfm_predictor.recordings.tables import cells
from sfm_predictor.recordings.tables.cells import Line
from sfm_predictor.recordings.tables.classes import are_classes
from sfm_predictor.recordings.tables.columns import Columns, may_be_id, typical_step


def completed(columns: Columns, lines: list[Line], separator: str | None) -> Columns:
    width = cells.usual_width(lines)
    rows = [line.cells for line in lines if len(line.cells) == width]
    rows = [row for row in rows if columns.time or not cells.is_marked(row[0])]
    _, x, y = columns.people[0]
    taken = {columns.time, columns.nanoseconds, columns.id, columns.run, x, y, *columns.measures}
    spare = sorted({*range(width)} - taken)
    if not rows or max(columns.time, columns.id or 0, x, y) >= width:
        return columns
    if columns.nanoseconds is None and (after := columns.time + 1) in spare:
        columns = columns._replace(nanoseconds=after) if _are_split_stamps(rows, after) else columns
    # An id that was only guessed, or is called `name` as YOLO's classes are, may be a class.
    title = columns.header[columns.id] if columns.header and columns.id is not None else ""
    is_doubtful = columns.counts_frames is None or title.lower() == "name"
    if is_doubtful and columns.id is not None and are_classes({row[columns.id] for row in rows}):
        columns = columns._replace(id=None, label=columns.id)
    if columns.id is None and columns.people[0][0] is None and columns.header:
        named = [at for at in spare if at < len(columns.header)]
        classes = [at for at in named if are_classes({row[at] for row in rows})]
        if classes and columns.label is None:
            columns = columns._replace(label=classes[0])
        named = [at for at in named if at not in classes and may_be_id(columns.header[at])]
        person = _id_among(named, rows, columns, separator)
        if person is not None:
            logging.getLogger("sfm_predictor").info(f"the ids are in '{columns.header[person]}'")
            return columns._replace(
                id=person, label=None if columns.label == person else columns.label
            )
    return columns


def _are_split_stamps(rows: list[list[str]], second: int) -> bool:
    """Whole seconds that repeat, then nanoseconds that rise within each."""
    if not all(row[second - 1].isdecimal() and row[second].isdecimal() for row in rows):
        return False
    stamps = [(int(row[second - 1]), int(row[second])) for row in rows]
    parts = [part for _, part in stamps]
    repeats = len({whole for whole, _ in stamps}) < len(set(stamps))
    return repeats and stamps == sorted(stamps) and 5 * 10**8 <= max(parts) < 10**9


def _id_among(
    spare: list[int], rows: list[list[str]], columns: Columns, separator: str | None
) -> int | None:
    """A column of names or whole numbers, each of which is in one place and moves smoothly."""
    _, x, y = columns.people[0]
    rows = [row for row in rows if cells.is_value(row[x]) and cells.is_value(row[y])]
    if not rows:
        return None
    mark = cells.decimal_mark([row[at] for row in rows for at in (x, y)], separator)
    try:
        points = np.array(
            [[cells.plain_number(row[at], mark) for at in (x, y)] for row in rows], float
        )
    except ValueError:
        return None
    times = [(row[columns.time], row[columns.nanoseconds or columns.time]) for row in rows]
    apart = typical_step(np.unique(times, axis=0, return_inverse=True)[1].ravel(), points, 50)
    fitting = []
    for at in spare:
        keys = [row[at] for row in rows]
        names = set(keys)
        worded = not all(map(cells.is_value, names))
        whole = all(name.removesuffix(".0").lstrip("-").isdecimal() for name in names)
        if not (worded or (whole and len(names) > 1)):
            continue
        alone = len(set(zip(times, keys, strict=True))) > 0.98 * len(rows)
        # With one person at a time, only words that never come back can be told from a state.
        turns = sum(a != b for a, b in itertools.pairwise(keys))
        lasting = np.isfinite(apart) or (worded and turns < len(names) and at != columns.label)
        if alone and lasting and typical_step(np.array(keys), points, 90) < apart / 2:
            fitting.append((worded, len(names), -at))
    return -max(fitting)[2] if fitting else None
