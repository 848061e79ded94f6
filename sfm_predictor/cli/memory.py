"""The command `sfm-predictor memory`."""

import argparse
import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from sfm_predictor.base.errors import InputError, log, unknown
from sfm_predictor.base.files import require_file
from sfm_predictor.base.locking import locked, remove_leftovers
from sfm_predictor.base.safeguard import same_file
from sfm_predictor.cli import files
from sfm_predictor.cli import options as shared
from sfm_predictor.scene import site_format
from sfm_predictor.scene.building import Building
from sfm_predictor.scene.merging import merged_in_turn, precedence
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import Site
from sfm_predictor.settings.parameters import number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")
    show, merge, forget, name = (
        actions.add_parser(action, help=meaning, description=meaning)
        for action, meaning in (
            ("show", "list the floors and destinations, and draw the flows"),
            ("merge", "join several files; a walk that they share counts once"),
            ("forget", "take a floor, or an area of one, out of the file"),
            ("name", "give a floor the name that the parameter 'floor' will have"),
        )
    )
    merge.add_argument("input", type=Path, nargs="+", metavar="FILE")
    meaning = "the .npz to write. What it already holds is kept"
    merge.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help=meaning)
    files.add_files(show, "FILE", "a site memory", files.STILLS)
    for one in (forget, name):
        one.add_argument("input", type=Path, metavar="FILE")
    for one in (show, forget, name):
        one.add_argument("--floor", help="as 'show' lists it")
    shared.add_scene(show)
    meaning = "only between these corners, in metres in the floor's frame"
    forget.add_argument("--area", nargs=4, metavar=("X1", "Y1", "X2", "Y2"), help=meaning)
    name.add_argument("name", metavar="NAME")


def run(options: argparse.Namespace) -> None:
    {"show": _show, "merge": _merge, "forget": _forget, "name": _name}[options.action](options)


def merge_into(path: Path, sources: Sequence[Building | Path]) -> Building:
    """Add the sources to a memory file. Each is read twice, so that one is held at a time."""

    def opened(source: Building | Path) -> Building:
        return _read(source) if isinstance(source, Path) else source

    sources = sorted(sources, key=lambda one: precedence(opened(one)))
    with locked(path):
        whole = merged_in_turn(map(opened, sources), _read(path) if path.exists() else None)
        site_format.write(path, whole)
    log.info(f"wrote {path}")
    return whole


def _show(options: argparse.Namespace) -> None:
    (path,), outputs = files.files_of(options)
    floors = _floors(_read(path), options.floor)
    with files.staged(outputs) as scratch:
        print(*_table(floors), sep="\n")
        if stills := scratch.of(*files.STILLS):
            from sfm_predictor.drawing.flows import save_flows

            save_flows(floors, Scene.load(options.scene) if options.scene else None, stills)


def _merge(options: argparse.Namespace) -> None:
    others = [one for one in options.input if not same_file(one, options.output)]
    if not others:
        require_file(options.output)
    print(*_table(_floors(merge_into(options.output, others))), sep="\n")


def _forget(options: argparse.Namespace) -> None:
    if options.floor is None and not options.area:
        raise InputError("say what to forget: --floor, --area or both")
    corners = np.reshape([number("--area", one) for one in options.area or ()], (-1, 2))
    with _changing(options.input, options.floor) as (building, site):
        before = len(site.listing()["time"])
        building.forget(site, corners if options.area else None)
    left = len(site.listing()["time"]) if options.area else 0
    print(f"forgot {before - left} of the floor's {before} records")


def _name(options: argparse.Namespace) -> None:
    with _changing(options.input, options.floor) as (building, site):
        name = options.name.strip()
        if name and set(building.floors_called(site.frame, name)) - {site}:
            raise InputError(f"another floor is called '{name}': choose a name of its own")
        site.name = name


@contextlib.contextmanager
def _changing(path: Path, floor: str | None) -> Iterator[tuple[Building, Site]]:
    """Give a file's memory and its chosen floor to be changed, and then write them back."""
    require_file(path)
    remove_leftovers(path)  # which would still hold what is to be forgotten
    with locked(path):
        building = _read(path)
        if len(floors := _floors(building, floor)) > 1:
            raise InputError(f"{path} has the floors {', '.join(floors)}: choose one with --floor")
        yield building, next(iter(floors.values()))
        site_format.write(path, building)
    log.info(f"wrote {path}")


def _read(path: Path) -> Building:
    require_file(path)
    return site_format.read(path)


def _floors(building: Building, chosen: str | None = None) -> dict[str, Site]:
    floors = building.by_label()
    if chosen is not None and chosen not in floors:
        raise unknown("floor", chosen, floors)
    return floors if chosen is None else {chosen: floors[chosen]}


def _table(floors: dict[str, Site]) -> Iterator[str]:
    rows = [["floor", "frame", "map", "minutes", "tracks", "records", "destinations"]]
    for label, site in floors.items():
        walkers, names = site.listing()["walker"], site.destinations()[1]
        counts = round(site.clock / 60, 1), len(np.unique(walkers)), len(walkers), len(names)
        rows.append([label, site.frame, "yes" if site.plan else "no", *map(str, counts)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    yield from ("   ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    for label, site in floors.items():
        places, names, shares = site.destinations()
        if names:
            yield f"\nDestinations on {label}, with their shares of the visits:"
        for (x, y), name, share in zip(places, names, shares, strict=True):
            yield f"  {name:<9}{x:9.2f}{y:9.2f}{share:6.0%}"
