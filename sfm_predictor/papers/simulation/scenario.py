"""Scenario files: a scene with people in it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError, unknown
from sfm_predictor.base.files import blaming
from sfm_predictor.base.yaml_files import read_yaml
from sfm_predictor.forecast import PersonId
from sfm_predictor.papers.attractions import Attraction
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Config, check_constants
from sfm_predictor.settings.parameters import check_keys, number, row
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


@dataclass(frozen=True)
class Person:
    id: PersonId
    title: str  # how errors name them
    area: Floats  # x1, y1, x2, y2: a single point unless they are one of a crowd
    traits: Mapping[str, tuple[float, float]]
    confidence: Floats  # in each destination; all zero for someone with nowhere to go
    friends: tuple[PersonId, ...] = ()
    path: Floats | None = None  # t, x, y
    wait_for: int | None = None
    in_crowd: bool = False


@dataclass(frozen=True)
class Scenario:
    scene: Scene
    people: list[Person]  # in order of id, so that the file's order does not matter
    duration: float = 60.0
    model: str = "full"
    constants: Mapping[str, float] = field(default_factory=dict)
    attractions: Sequence[Attraction] = ()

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
        return cls(
            scene,
            people,
            number("duration", content.get("duration", cls.duration), 0.1, MAX_DURATION, "s"),
            Config(model=content.get("model", cls.model)).model,
            check_constants(_mapping("constants", content.get("constants") or {})),
            [_attraction(entry, people) for entry in _entries(content, "attractions")],
        )


def shipped_names() -> list[str]:
    return sorted(path.stem for path in SHIPPED.glob("*.yaml"))


def find_scenario(name: str | Path) -> Path:
    path = Path(name)
    if path.is_file() or path.suffix or len(path.parts) > 1:
        return path
    if str(name) not in shipped_names():
        raise unknown("scenario", name, shipped_names())
    return SHIPPED / f"{name}.yaml"


def _people(content: Mapping[str, Any], scene: Scene) -> list[Person]:
    people: dict[PersonId, Person] = {}

    def next_id() -> int:
        return max((one for one in people if isinstance(one, int)), default=0) + 1

    # Those with no id are numbered last, in an order that is not the file's.
    for entry in sorted(_entries(content, "people"), key=lambda one: ("id" not in one, repr(one))):
        person_id = entry["id"] if "id" in entry else next_id()
        if not isinstance(person_id, int | str):
            raise InputError(f"the id {person_id!r} is neither a whole number nor a name")
        if person_id in people:
            raise InputError(f"two people have the id {person_id}: give each their own")
        with blaming(f"person {person_id}"):
            people[person_id] = _individual(person_id, entry, scene)
    for index, entry in enumerate(_entries(content, "crowds"), 1):
        with blaming(f"crowd {index}"):
            check_keys("key", entry, ("count", "area", *_SHARED_KEYS))
            count = number("count", entry.get("count"), 0, MAX_PEOPLE - len(people))
            if not count.is_integer():
                raise InputError(f"count is {count}: give a whole number")
            corners = np.reshape(row("area", entry.get("area"), "x1, y1, x2, y2"), (2, 2))
            member = _person(0, f"crowd {index}", np.sort(corners, axis=0).ravel(), entry, scene)
        first = next_id()
        people |= {
            first + k: replace(member, id=first + k, in_crowd=True) for k in range(int(count))
        }
    for person in people.values():
        for friend in person.friends:
            if not isinstance(friend, int | str) or friend not in people:
                raise InputError(f"{person.title}: friend {friend} is nobody's id: correct it")
    return [people[key] for key in sorted(people, key=lambda one: (isinstance(one, str), one))]


def _individual(person_id: PersonId, entry: Mapping[str, Any], scene: Scene) -> Person:
    check_keys("key", entry, ("id", "at", "path", *_SHARED_KEYS))
    if ("at" in entry) == ("path" in entry):
        raise InputError("give either 'at' or a scripted 'path'")
    title = f"person {person_id}"
    if "at" in entry:
        return _person(person_id, title, np.tile(row("at", entry["at"], "x, y"), 2), entry, scene)
    points = entry["path"] if isinstance(entry["path"], list) else []
    path = np.reshape([row("a point of path", point, "t, x, y") for point in points], (-1, 3))
    if not len(path) or (np.diff(path[:, 0]) <= 0).any():
        raise InputError("path must be rows of [t, x, y], with t rising")
    return replace(_person(person_id, title, np.tile(path[0, 1:], 2), entry, scene), path=path)


def _person(
    person_id: PersonId, title: str, area: Floats, entry: Mapping[str, Any], scene: Scene
) -> Person:
    def destination(name: object) -> int:
        if str(name) not in scene.destination_names:
            raise unknown("destination", name, scene.destination_names)
        return scene.destination_names.index(str(name))

    if "to" in entry and "confidence" in entry:
        raise InputError("give either 'to' or 'confidence'")
    confidence = np.zeros(len(scene.destinations))
    if "to" in entry:
        confidence[destination(entry["to"])] = 1
    for name, value in _mapping("confidence", entry.get("confidence", {})).items():
        confidence[destination(name)] = number(f"confidence in {name}", value, 0, 1)
    if "confidence" in entry and not confidence.any():
        raise InputError("confidence is zero everywhere: raise it for some destination")
    traits = {name: _span(name, entry[name]) for name in TRAITS if name in entry}
    if "confidence" not in entry:  # told where to go, so not swayed unless the file says so
        traits.setdefault("influence", (0.0, 0.0))
    friends = entry.get("friends") or []
    return Person(
        person_id,
        title,
        area,
        traits,
        confidence / (confidence.sum() or 1),
        tuple(friends if isinstance(friends, list) else [friends]),
        wait_for=destination(entry["wait_for"]) if "wait_for" in entry else None,
    )


def _attraction(entry: Mapping[str, Any], people: list[Person]) -> Attraction:
    with blaming("an attraction"):
        check_keys("key", entry, Attraction._fields)
        if ("at" in entry) == ("person" in entry):
            raise InputError("give either 'at' or 'person'")
        sizes = ("strength", "range", "fade")
        values: dict[str, Any] = {
            key: number(key, entry[key], 1e-3, 1e5) for key in sizes if key in entry
        }
        if "at" in entry:
            x, y = row("at", entry["at"], "x, y")
            return Attraction((x, y), **values)
        ids = [person.id for person in people]
        if entry["person"] not in ids:
            raise unknown("person", entry["person"], ids[:20])
        return Attraction(person=ids.index(entry["person"]), **values)


def _span(name: str, value: Any) -> tuple[float, float]:
    ends = row(name, value, "least, most") if isinstance(value, list) else [value]
    checked = [number(name, end, *TRAITS[name]) for end in ends]
    return min(checked), max(checked)


def _entries(content: Mapping[str, Any], key: str) -> list[Mapping[str, Any]]:
    entries = content.get(key) or []
    if not isinstance(entries, list):
        raise InputError(f"{key} must be a list: start each entry with '- '")
    return [_mapping(f"each of {key}", entry) for entry in entries]


def _mapping(name: str, value: Any) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{name} must be written as {{key: value}}, not {value!r}")
    return value
