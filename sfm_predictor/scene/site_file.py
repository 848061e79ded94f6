"""Keeps a `Building` across restarts. docs/formats.md describes the file."""

import logging
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import home_expanded, remove_leftovers, whole_file
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.jit import allocating
from sfm_predictor.scene.building import MAX_FLOORS, Building
from sfm_predictor.scene.floor_plan import FloorPlan
from sfm_predictor.scene.memory import DEPTH, FILES, KNOTS, STATE, Records, add_record
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import COLUMNS, LAST_PASSER, PLACES, Site

FORMAT, VERSION = "sfm_predictor site memory", 2
MAX_BYTES = MAX_FLOORS * 30_000_000
_COLUMNS = {
    "walkers": (),
    "times": (),
    "known": (),
    "futures": (len(KNOTS), 2),
    "ended": (),
    "endings": (2,),
}
_log = logging.getLogger("sfm_predictor")


class SiteFile:
    """A file that could not be read is reported and never written."""

    def __init__(self, path: str, frame: str | None) -> None:
        """With no `frame`, the file's own is accepted."""
        self.path = home_expanded(path)
        self.building: Building | None = None
        self.writable, self.failure = True, ""
        remove_leftovers(self.path)
        if self.path.exists():
            try:
                self.building = _read(self.path, frame)
            except InputError as error:
                self.refuse(str(error))

    def refuse(self, reason: str) -> None:
        self.writable = False
        self.failure = f"{self.path} {reason}. It is left as it is, and nothing learned is saved"
        _log.warning(self.failure)

    def save(self, contents: dict[str, Any]) -> bool:
        """A failure, such as a full disk, is a warning and leaves the earlier file whole."""
        try:
            self.write(contents)
        except InputError as error:
            _log.warning(error)
            return False
        return self.writable

    def write(self, contents: dict[str, Any]) -> None:
        if not self.writable:
            return
        try:
            with whole_file(self.path) as scratch, scratch.open("wb") as file:
                np.savez(file, **contents)
        except (OSError, InputError) as error:
            self.failure = f"the site memory was not saved to {self.path}: {error}"
            raise InputError(self.failure) from None
        self.failure = ""


def open_building(path: str, scene: Scene | None) -> tuple[SiteFile | None, Building]:
    """On the floor of the scene's map, if it has one, and otherwise where the robot last was."""
    file = SiteFile(path, scene.frame if scene else None) if path else None
    building = (file and file.building) or Building([Site(scene.frame if scene else "map")])
    if scene is not None:
        building.choose(next(site for site in building.sites if site.frame == scene.frame))
        if file is not None and scene.map is not None:
            building.enter(building.recognise(scene.frame, FloorPlan.of(scene.map)))
    return file, building


def contents_of(building: Building) -> dict[str, Any]:
    """A copy, which another thread may write."""
    contents: dict[str, Any] = {"format": FORMAT, "version": VERSION, "floors": len(building.sites)}
    for floor, site in enumerate(building.sites):
        contents |= {_prefix(floor) + name: one for name, one in _arrays_of(site).items()}
    return contents


def _prefix(floor: int) -> str:
    """The first floor's arrays have the names of version 1, which held no other."""
    return f"floor{floor}." if floor else ""


def _arrays_of(site: Site) -> dict[str, Any]:
    """Records are a plain list, whatever their filing."""
    plan = site.plan
    records = site.records
    files, places = np.nonzero(np.arange(DEPTH) < records.added[:, None])
    return {
        **({"plan": plan.cells, "plan_grid": [plan.cell, *plan.origin]} if plan else {}),
        "scene": site.scene,
        "frame": site.frame,
        "origin": np.zeros(2) if site.origin is None else site.origin,
        "clock": site.clock,
        "places": site.places.copy(),
        "widening": site.log_scale.copy(),
        "audits": site.outcomes.copy(),
        "states": records.states[files, :, places],
        **{name: getattr(records, name)[files * DEPTH + places] for name in _COLUMNS},
    }


def _read(path: Path, frame: str | None) -> Building:
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise ValueError("too large")
            if damaged := archive.testzip():  # numpy would parse an array before it checked it
                raise ValueError(f"bad {damaged}")
        with np.load(path, allow_pickle=False) as archive:
            if str(archive["format"]) != FORMAT:
                raise ValueError("another format")
            if int(archive["version"]) > VERSION:
                raise InputError("is from a newer release: upgrade sfm_predictor")
            contents = dict(archive)
        floors = range(int(contents["floors"]) if contents["version"] > 1 else 1)
        if not 0 < len(floors) <= MAX_FLOORS:
            raise ValueError("bad floors")
        sites = [_site_of(_floor_in(contents, _prefix(floor))) for floor in floors]
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail in any way
        raise InputError(f"is damaged or no site memory ({error}): move it away") from None
    if frame not in (None, *(site.frame for site in sites)):
        raise InputError(
            f"belongs to the frame '{sites[0].frame}', not '{frame}': name another file"
        )
    return Building(sites)


def _floor_in(contents: dict[str, Floats], prefix: str) -> dict[str, Floats]:
    return {
        name.removeprefix(prefix): one for name, one in contents.items() if name.startswith(prefix)
    }


def _plan_of(contents: dict[str, Floats]) -> FloorPlan | None:
    if "plan" not in contents:
        return None
    cells, (cell, *origin) = contents["plan"], contents["plan_grid"].astype(float).tolist()
    placed = 0 < cell < 1e3 and (np.abs(origin) < 1e12).all()
    if cells.ndim != 2 or not cells.size or not placed or not np.isin(cells, range(3)).all():
        raise ValueError("bad plan")
    return FloorPlan(cells.astype(np.int8), cell, Pose2D(*origin))


def _site_of(contents: dict[str, Floats]) -> Site:
    count = len(contents["states"])
    shapes = {name: (count, *shape) for name, shape in (_COLUMNS | {"states": (STATE,)}).items()}
    for name, shape in (
        shapes
        | {
            "places": (PLACES, COLUMNS),
            "origin": (2,),
            "widening": (2,),
            "audits": (2,),
            "clock": (),
        }
    ).items():
        if contents[name].shape != shape or not (np.abs(contents[name].astype(float)) < 1e12).all():
            raise ValueError(f"bad {name}")
    if count > FILES * DEPTH or not np.isin(contents["known"], range(len(KNOTS) + 1)).all():
        raise ValueError("bad records")
    site = Site(str(contents["frame"]))
    site.plan, site.scene = _plan_of(contents), str(contents.get("scene", ""))
    site.places[:], site.clock = contents["places"], float(contents["clock"])
    site.origin = contents["origin"].astype(float) if count else None
    site.log_scale[:], site.outcomes[:] = (
        contents["widening"].clip(-3, 3),
        contents["audits"].clip(0),
    )
    site.walkers = (
        int(max(contents["walkers"].max(initial=0), site.places[:, LAST_PASSER].max())) + 1
    )
    oldest_first = np.argsort(contents["times"], kind="stable")
    rows = _file_all(site.records, contents["states"][oldest_first].astype(np.float32))
    for name in _COLUMNS:
        getattr(site.records, name)[rows] = contents[name][oldest_first]
    return site


@allocating
def _file_all(records: Records, states: Floats) -> Ints:
    rows = np.zeros(len(states), np.int64)
    for n in range(len(states)):
        rows[n] = add_record(records, states[n], len(states), 0.0)
    return rows
