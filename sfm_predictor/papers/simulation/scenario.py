"""Scenario files: a scene with people in it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError, unknown
from sfm_predictor.base.files import blaming
from sfm_predictor.base.yaml_files import read_yaml
from sfm_predictor.forecast import PersonId
from sfm_predictor.papers.attractions import Attraction
from sfm_predictor.papers.crowd import NO_GOAL
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Config
from sfm_predictor.settings.parameters import About, Parameter, check_keys, checked, number, row
from sfm_predictor.tracking.observation import MAX_PEOPLE

SHIPPED = Path(__file__).parent / "scenarios"
MAX_DURATION = 86_400
# The least and most of each personal value. A file gives a number, or a range to draw from.
TRAITS = {
    "speed": (0, 10),
    "start": (0, MAX_DURATION),
    "radius": (0, 1),
    "mass": (1, 500),
    "relaxation": (0.05, 10),
    "influence": (0, 1),
    "independence": (0, 1),
    "utility_threshold": (0, 1),
}
_SHARED_KEYS = (*TRAITS, "to", "confidence", "friends", "wait_for")


class Person(NamedTuple):
    """One person of a scenario, or any member of one crowd."""

    title: str  # how errors name them
    area: Floats  # x1, y1, x2, y2: a single point unless they are one of a crowd
    in_crowd: bool
    path: Floats | None  # t, x, y
    traits: Mapping[str, tuple[float, float]]
    confidence: Floats  # in each destination; all zero for someone with nowhere to go
    friends: set[PersonId]
    wait_for: int  # a destination, or NO_GOAL


@dataclass(frozen=True)
class Scenario:
    scene: Scene
    people: dict[PersonId, Person]  # in order of id, so that the file's order does not matter
    duration: float
    model: str
    constants: Mapping[str, float]
    attractions: list[Attraction]

    @classmethod
    def load(cls, name: str | Path) -> "Scenario":
        """From a file, or the name of a shipped scenario."""
        path = find_scenario(name)
        content = read_yaml(path)
        with blaming(name):
            return cls.from_mapping(content, path.parent)

    @classmethod
    def from_mapping(cls, content: Mapping[str, Any], folder: Path = Path()) -> "Scenario":
        scene = Scene.from_mapping(content, folder)
        people = _people(content, scene)
        if not people:
            raise InputError("nobody is in it: add 'people' or 'crowds'")
        duration = number("duration", content.get("duration", 60), 0.1, MAX_DURATION, "s")
        config = Config(**{key: content[key] for key in ("model", "constants") if key in content})
        with blaming("an attraction"):
            pulls = [_attraction(entry, list(people)) for entry in _entries(content, "attractions")]
        return cls(scene, people, duration, config.model, config.constants, pulls)


def shipped_names() -> list[str]:
    return sorted(path.stem for path in SHIPPED.glob("*.yaml"))


def find_scenario(name: str | Path) -> Path:
    path = Path(name)
    if path.is_file() or path.suffix or len(path.parts) > 1:
        return path
    check_keys("scenario", [str(name)], shipped_names())
    return SHIPPED / f"{name}.yaml"


def _people(content: Mapping[str, Any], scene: Scene) -> dict[PersonId, Person]:
    people: dict[PersonId, Person] = {}

    def next_id() -> int:
        return max((one for one in people if isinstance(one, int)), default=0) + 1

    # Those with no id are numbered last, in an order that is not the file's.
    for entry in sorted(_entries(content, "people"), key=lambda one: ("id" not in one, repr(one))):
        person_id = _id(entry["id"]) if "id" in entry else next_id()
        if person_id in people:
            raise InputError(f"two people have the id {person_id}: give each their own")
        with blaming(title := f"person {person_id}"):
            check_keys("key", entry, ("id", "at", "path", *_SHARED_KEYS))
            people[person_id] = _person(title, entry, scene)
    for index, entry in enumerate(_entries(content, "crowds"), 1):
        with blaming(title := f"crowd {index}"):
            check_keys("key", entry, ("count", "area", *_SHARED_KEYS))
            room = About("People in the crowd", "", 0, MAX_PEOPLE - len(people))
            first, count = next_id(), Parameter("count", int, room).check(entry.get("count"))
            people |= dict.fromkeys(range(first, first + count), _person(title, entry, scene))
    for person in people.values():
        for friend in person.friends.difference(people):
            raise InputError(f"{person.title}: friend {friend} is nobody's id: correct it")
    return {key: people[key] for key in sorted(people, key=lambda one: (isinstance(one, str), one))}


def _person(title: str, entry: Mapping[str, Any], scene: Scene) -> Person:
    def destination(name: object) -> int:
        check_keys("destination", [str(name)], scene.destination_names)
        return scene.destination_names.index(str(name))

    if "to" in entry and "confidence" in entry:
        raise InputError("give either 'to' or 'confidence'")
    confidence = np.zeros(len(scene.destinations))
    given = {str(entry["to"]): 1} if "to" in entry else entry.get("confidence", {})
    for name, value in _mapping("confidence", given).items():
        confidence[destination(name)] = number(f"confidence in {name}", value, 0, 1)
    traits = {name: _span(name, entry[name]) for name in TRAITS if name in entry}
    if "confidence" not in entry:  # told where to go, so not swayed unless the file says so
        traits.setdefault("influence", (0.0, 0.0))
    elif not confidence.any():
        raise InputError("confidence is zero everywhere: raise it for some destination")
    confidence /= confidence.sum() or 1
    named = entry.get("friends") or []
    friends = set(map(_id, named if isinstance(named, list) else [named]))
    wait_for = destination(entry["wait_for"]) if "wait_for" in entry else NO_GOAL
    area, path = _area_and_path(entry)
    return Person(title, area, "count" in entry, path, traits, confidence, friends, wait_for)


def _area_and_path(entry: Mapping[str, Any]) -> tuple[Floats, Floats | None]:
    if "count" in entry:
        corners = np.reshape(row("area", entry.get("area"), "x1, y1, x2, y2"), (2, 2))
        return np.sort(corners, axis=0).ravel(), None
    if ("at" in entry) == ("path" in entry):
        raise InputError("give either 'at' or a scripted 'path'")
    if "at" in entry:
        return np.tile(row("at", entry["at"], "x, y"), 2), None
    points = entry["path"] if isinstance(entry["path"], list) else []
    path = np.array([row("a point of path", point, "t, x, y") for point in points])
    if not len(path) or (np.diff(path[:, 0]) <= 0).any():
        raise InputError("path must be rows of [t, x, y], with t rising")
    return np.tile(path[0, 1:], 2), path


def _attraction(entry: Mapping[str, Any], ids: list[PersonId]) -> Attraction:
    check_keys("key", entry, Attraction._fields)
    if ("at" in entry) == ("person" in entry):
        raise InputError("give either 'at' or 'person'")
    if "at" in entry:
        return Attraction(complex(*row("at", entry["at"], "x, y")), **checked(Attraction, entry))
    if entry["person"] not in ids:
        raise unknown("person", entry["person"], ids[:20])
    return Attraction(person=ids.index(entry["person"]), **checked(Attraction, entry))


def _id(value: Any) -> PersonId:
    if not isinstance(value, int | str):
        raise InputError(f"the id {value!r} is neither a whole number nor a name")
    return value


def _span(name: str, value: Any) -> tuple[float, float]:
    ends = row(name, value, "least, most") if isinstance(value, list) else [value]
    ends = [number(name, end, *TRAITS[name]) for end in ends]
    return min(ends), max(ends)


def _entries(content: Mapping[str, Any], key: str) -> list[Mapping[str, Any]]:
    entries = content.get(key) or []
    if not isinstance(entries, list):
        raise InputError(f"{key} must be a list: start each entry with '- '")
    return [_mapping(f"each of {key}", entry) for entry in entries]


def _mapping(name: str, value: Any) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{name} must be written as {{key: value}}, not {value!r}")
    return value
