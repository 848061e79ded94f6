"""What `train` is told of each recording beside its tracks: see docs/training.md."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import blaming
from sfm_predictor.base.yaml_files import read_yaml
from sfm_predictor.settings.parameters import About, Names, check_fields, check_keys, parameters_of
from sfm_predictor.settings.weights import Credit

COPIES = ("degraded", "noisy", "hurried", "thinned", "restarted")


@dataclass(frozen=True, kw_only=True)
class Metadata:
    licence: Annotated[str, About("The terms under which it may be used")] = ""
    weight: Annotated[float, About("How much it counts", "", 0.01, 100)] = 1.0
    scene: Annotated[str, About("Its scene file, relative to the recording")] = ""
    truth: Annotated[str, About("A table of the true places under the same ids, likewise")] = ""
    memory: Annotated[bool, About("False if its people repeat one walk")] = True
    places: Annotated[bool, About("False if it shows nothing of how a place is used")] = True
    standing: Annotated[bool, About("True if its tracks that never move are people")] = False
    copies: Annotated[Names, About("Altered copies to train on too", choices=COPIES)] = ()

    def __post_init__(self) -> None:
        check_fields(self)


def read_metadata(path: Path) -> dict[str, Metadata]:
    """By the name of each recording's file or folder."""
    content, found = read_yaml(path), {}
    for name, values in content.items():
        with blaming(f"{path}: {name}"):
            if not isinstance(values or {}, Mapping):
                raise InputError("follow a recording's name with its keys, as in {licence: MIT}")
            check_keys("key", values or {}, parameters_of(Metadata))
            found[str(name)] = Metadata(**values or {})
    return found


def source_of(path: Path, about: Metadata) -> Credit:
    """The hash of a folder is that of its files, one after another in the order of their names."""
    digest = hashlib.sha256()
    for part in sorted(filter(Path.is_file, path.iterdir())) if path.is_dir() else [path]:
        with part.open("rb") as file:
            while block := file.read(1 << 20):
                digest.update(block)
    return Credit(path.resolve().name, digest.hexdigest(), about.licence or "not stated")
