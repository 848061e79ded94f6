"""Reads and writes a `Building` as the file that docs/formats.md describes."""

import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from sfm_predictor.base.files import open_arrays, whole_file
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.scene.building import MAX_FLOORS, Building
from sfm_predictor.scene.floor_plan import FloorPlan
from sfm_predictor.scene.memory import DEPTH, FILE_COUNT, KNOTS, RECORD
from sfm_predictor.scene.site import LAST_PASSER, PLACE_COLUMNS, PLACES, Site
from sfm_predictor.settings.upgrades import SITE_MEMORY_VERSION, upgraded_site_memory

FORMAT = "sfm_predictor site memory"
MAX_BYTES = MAX_FLOORS * 30_000_000
# The name in the file of each column of the records.
_COLUMNS = {name: f"{name}s" for name in ("state", "walker", "time", "stamp", "future", "ending")}
_COLUMNS |= {name: name for name in ("known", "entered", "ended")}
_SHAPES = {"places": (PLACES, PLACE_COLUMNS), "origin": (2,), "widening": (2,), "audits": (2,)}


def write(path: Path, building: Building) -> None:
    building.number_floors()
    contents: dict[str, Any] = {"format": FORMAT, "version": SITE_MEMORY_VERSION}
    contents |= {"lineage": building.lineage, "numbered": building.numbered}
    contents |= {"floors": len(building.sites), "numbers": [one.number for one in building.sites]}
    for floor, site in enumerate(building.sites):
        arrays = {"name": site.name, "scene": site.scene, "frame": site.frame, "clock": site.clock}
        arrays |= {"places": site.places, "widening": site.log_scale, "audits": site.outcomes}
        arrays["origin"] = np.zeros(2) if site.origin is None else site.origin
        if plan := site.plan:
            arrays |= {"plan": plan.cells, "plan_grid": np.r_[plan.cell, plan.origin]}
        listing = site.listing()
        arrays |= {stored: listing[name] for name, stored in _COLUMNS.items()}
        contents |= {_prefix(floor) + name: one for name, one in arrays.items()}
    with whole_file(path) as scratch, scratch.open("wb") as file:
        np.savez(file, **contents)


def read(path: Path) -> Building:
    with open_arrays(path, MAX_BYTES, "site memory") as arrays:
        if str(arrays["format"]) != FORMAT:
            raise ValueError("another format")
        stored = upgraded_site_memory(arrays)
        if not 0 < len(stored["numbers"]) == stored["floors"] <= MAX_FLOORS:
            raise ValueError("bad floors")
        building = Building([])
        for floor, number in enumerate(stored["numbers"]):
            own = [name for name in stored if name.startswith(_prefix(floor))]
            site = _site_of({name.removeprefix(_prefix(floor)): stored[name] for name in own})
            site.number, building.sites = int(number), [*building.sites, site]
        building.lineage, building.numbered = int(stored["lineage"]), int(stored["numbered"])
    building.number_floors()
    return building


def edition_of(path: Path) -> list[int]:
    """A file's checksums, which show whether it has changed. A network disk's times may not."""
    try:
        with zipfile.ZipFile(path) as archive:
            return [member.CRC for member in archive.infolist()]
    except Exception:  # `read` says why
        return []


def _prefix(floor: int) -> str:
    return f"floor{floor}." if floor else ""


def _site_of(floor: Mapping[str, Any]) -> Site:
    listing = np.zeros(count := len(floor["states"]), RECORD)
    shapes = {stored: listing[name].shape for name, stored in _COLUMNS.items()}
    for name, shape in {**shapes, **_SHAPES, "clock": ()}.items():
        limit = np.inf if name == "stamps" else 1e12
        if floor[name].shape != shape or not (np.abs(floor[name].astype(float)) < limit).all():
            raise ValueError(f"bad {name}")
    if count > FILE_COUNT * DEPTH or not np.isin(floor["known"], range(len(KNOTS) + 1)).all():
        raise ValueError("bad records")
    for name, stored in _COLUMNS.items():
        listing[name] = floor[stored]
    site = Site(str(floor["frame"]), str(floor["name"]))
    site.scene, site.clock, site.held = str(floor["scene"]), float(floor["clock"]), listing
    site.places[:] = floor["places"]
    site.origin = floor["origin"].astype(float) if count or site.places.any() else None
    site.log_scale[:], site.outcomes[:] = floor["widening"].clip(-3, 3), floor["audits"].clip(0)
    site.walkers = int(max(floor["walkers"].max(initial=0), site.places[:, LAST_PASSER].max())) + 1
    if "plan" in floor:
        cells, (cell, x, y, yaw) = floor["plan"], floor["plan_grid"].astype(float).tolist()
        placed = 0 < cell < 1e3 and (np.abs([x, y, yaw]) < 1e12).all()
        if cells.ndim != 2 or not cells.size or not placed or not np.isin(cells, range(3)).all():
            raise ValueError("bad plan")
        site.plan = FloorPlan(cells.astype(np.int8), cell, Pose2D(x, y, yaw))
    return site
