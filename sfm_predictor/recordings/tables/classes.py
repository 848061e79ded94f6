"""Tells by a table's class column which rows are people, and of what kind."""

import re
from collections.abc import Iterable
from itertools import compress
from typing import Any
from unicodedata import normalize

import numpy as np

from sfm_predictor.base.arrays import Bools
from sfm_predictor.base.errors import InputError
from sfm_predictor.recordings.tables.cells import MISSING
from sfm_predictor.recordings.tables.rows import Rows
from sfm_predictor.settings.bodies import ON_FOOT_CLASSES, ON_WHEELS, is_listed, kind_of, wheels_in
from sfm_predictor.settings.config import InputConfig
from sfm_predictor.settings.parameters import Names

# One of these shows that a column such as `type` holds classes, and not people's roles or states.
_THINGS = {
    *("car", "truck", "bus", "van", "vehicle", "veh", "tram", "cart", "robot"),
    *("bicycle", "bike", "biker", "cyclist", "motorcycle", "dog", "chair"),
}


def are_classes(cells: Iterable[str]) -> bool:
    """Whether they name kinds of thing, as `person` and `car` do, and `person_1` does not."""
    words = {cell.lower() for cell in cells} - MISSING
    known = words & {*_THINGS, *ON_FOOT_CLASSES, *ON_WHEELS}
    return len(words) > 1 and 2 * sum(not one.isdecimal() for one in known) >= len(words)


def kinds_of_people(rows: Rows, person_classes: Names) -> tuple[Any, Bools]:
    """Each row's kind, or None; and whether it is a person. The others are counted as dropped."""
    if "class" not in rows.cells:
        return None, np.ones(len(rows.positions), bool)
    cells, codes, header = rows.cells["class"], rows.codes["class"], rows.columns.header
    labels = [normalize("NFKC", cell).lower().removesuffix(".0") for cell in cells]
    title = header[rows.columns.at["class"]] if header else "class"
    classes, people = _classes_among(set(labels) - MISSING, title, person_classes)
    kinds = np.array([kind_of(one) if one in people else "" for one in labels], object)
    human = np.array([one in people or one not in classes for one in labels], bool)
    for cell, count in compress(zip(cells, np.bincount(codes), strict=True), ~human):
        rows.dropped[f"class {cell}, not in person_classes"] = int(count)
    return kinds[codes] if people else None, human[codes]


def _classes_among(found: set[str], title: str, person_classes: Names) -> tuple[set[str], set[str]]:
    """The labels that are classes, and those of them that are people."""
    wanted = {*map(str.lower, person_classes)}
    is_named_so = bool(re.search("(?i)cla?s|category", title))
    listed = {one for one in found if is_listed(one, wanted)}
    wheeled = {one for one in found if wheels_in(one)}
    telling = {one for one in listed if is_named_so or not one.isdecimal()}
    if person_classes == InputConfig.person_classes and found - listed - _THINGS:
        telling -= wheeled  # a `wheelchair` does not show that an `adult` is no person
    if telling:
        return found, listed
    if found & _THINGS or (is_named_so and len(found) > 1):
        raise InputError(
            f"its column '{title}' has only {', '.join(sorted(found)[:8])}: name the people's, "
            "as in -p 'person_classes:=[adult, child]'"
        )
    return (found, found) if is_named_so else (wheeled, wheeled)
