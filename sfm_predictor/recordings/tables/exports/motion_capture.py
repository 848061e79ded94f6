"""The CSV of Vicon's Tracker and Nexus, and of OptiTrack's Motive."""

import itertools
import re
from statistics import fmean

import numpy as np

from sfm_predictor.base.errors import InputError
from sfm_predictor.recordings.tables.sheet import Export, Sheet

# The sections and the kinds of column that give a body's place, the most direct first.
_VICON_SECTIONS = ("Objects", "Segments", "Trajectories")
_MOTIVE_KINDS = ("Rigid Body", "Bone", "Marker")


def vicon(sheet: Sheet) -> Export:
    """A section has a title and a rate, then rows of names, axes and units. Its z is up."""
    if not re.search(r'(?m)^"?Frame\W+Sub Frame\W', sheet.text[:100_000]):
        return
    titles = (one for one in _VICON_SECTIONS if re.search(rf'(?m)^"?{one}[",;\t ]*$', sheet.text))
    if not (title := next(titles, None)):
        raise InputError("it is Vicon's, but has no objects, segments or trajectories: export one")
    rows = itertools.dropwhile(lambda row: row[0] != title, sheet.rows())
    _, (rate, *_), names, axes, units = itertools.islice(rows, 5)
    columns: dict[str, list[int]] = {}
    subject = ""
    for at, axis in enumerate(axes):
        if at < len(names) and names[at]:
            subject = re.sub(r"^(Global|Local) Angle (\(\w+\) )?|:.*", "", names[at])
        # A subject's first segment is its root. Of markers, it is the middle that counts.
        if axis == "X" or (axis == "TX" and subject not in columns):
            columns.setdefault(subject, []).append(at)
    unit = units[next(iter(columns.values()), [len(units)])[0]]
    yield "frame", "id", f"x/{unit}", f"y/{unit}"
    sheet.fps = float(rate)
    for row in itertools.takewhile(lambda row: any(row[1:]), rows):  # up to the next title
        for name, places in columns.items():
            if seen := [(float(row[x]), float(row[x + 1])) for x in places if any(row[x : x + 1])]:
                yield float(row[0]) - 1, name, *map(fmean, zip(*seen, strict=True))


def optitrack(sheet: Sheet) -> Export:
    """The head is settings, then rows of kinds, names, quantities and axes. As a rule, y is up."""
    if (first := next(rows := sheet.rows(), [""]))[0] != "Format Version":
        return
    unit = dict(zip(first[::2], first[1::2], strict=False)).get("Length Units", "Meters")
    above = []
    while (axes := next(rows, []))[0] != "Frame":
        above.append(axes)
    kinds, names, quantities = above[0], above[1], above[-1]
    places = [at for at, axis in enumerate(axes) if axis == "X" and quantities[at] == "Position"]
    kind = next((one for one in _MOTIVE_KINDS if any(kinds[at] == one for at in places)), None)
    if kind is None:
        raise InputError("it is Motive's, but has no positions: export the rigid bodies")
    # A skeleton's first bone is its hip.
    columns = {names[at].partition(":")[0]: at for at in reversed(places) if kinds[at] == kind}
    seen = [
        (row[1], name, float(row[at]), float(row[at + 1]), float(row[at + 2]))
        for row in rows
        for name, at in reversed(columns.items())
        if any(row[at : at + 1])
    ]
    _, ys, zs = np.array([one[2:] for one in seen] or [(0, 0, 0)]).T
    # Motive can be told otherwise, and does not say so. A height is positive, and hardly changes.
    z_is_up = zs.min() > 0 and np.ptp(ys) > max(3 * np.ptp(zs), np.median(ys))
    # With y up and the right hand, z runs against the floor's second axis.
    yield "t/s", "id", f"x/{unit}", f"y/{unit}"
    yield from ((t, name, x, y if z_is_up else 0.0 - z) for t, name, x, y, z in seen)
