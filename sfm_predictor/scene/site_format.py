"""Reads and writes a `Building` as the file that docs/formats.md describes."""

import errno
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from sfm_predictor.base.errors import OUT_OF_MEMORY, InputError
from sfm_predictor.base.files import whole_file
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.scene.building import MAX_FLOORS, Building
from sfm_predictor.scene.floor_plan import FloorPlan
from sfm_predictor.scene.memory import DEPTH, FILE_COUNT, KNOTS, STATE, Listing
from sfm_predictor.scene.site import LAST_PASSER, PLACE_COLUMNS, PLACES, Site
from sfm_predictor.settings.upgrades import SITE_MEMORY_VERSION, upgraded_site_memory

FORMAT = "sfm_predictor site memory"
MAX_BYTES = MAX_FLOORS * 30_000_000
_ROW_SHAPES = {"states": (STATE,), "futures": (len(KNOTS), 2), "endings": (2,)}
_SHAPES = {"places": (PLACES, PLACE_COLUMNS), "origin": (2,), "widening": (2,), "audits": (2,)}

Contents = dict[str, Any]


def contents_of(building: Building) -> Contents:
    """A copy of the building as named arrays, which another thread may write."""
    building.number_floors()
    contents: Contents = {"format": FORMAT, "version": SITE_MEMORY_VERSION}
    contents |= {"lineage": building.lineage, "numbered": building.numbered}
    contents |= {"floors": len(building.sites), "numbers": [one.number for one in building.sites]}
    for floor, site in enumerate(building.sites):
        arrays = {"name": site.name, "scene": site.scene, "frame": site.frame, "clock": site.clock}
        arrays |= {"places": site.places, "widening": site.log_scale, "audits": site.outcomes}
        arrays["origin"] = np.zeros(2) if site.origin is None else site.origin
        if plan := site.plan:
            arrays |= {"plan": plan.cells, "plan_grid": np.r_[plan.cell, plan.origin]}
        arrays = {name: np.array(one) for name, one in arrays.items()} | site.listing()._asdict()
        contents |= {_prefix(floor) + name: one for name, one in arrays.items()}
    return contents


def floors_in(contents: Contents) -> list[tuple[Contents, Listing]]:
    """Each floor's arrays, and the records among them."""
    if not 0 < contents["floors"] <= MAX_FLOORS:
        raise ValueError("bad floors")
    floors = [
        {name.removeprefix(start): one for name, one in contents.items() if name.startswith(start)}
        for start in map(_prefix, range(contents["floors"]))
    ]
    return [(floor, Listing(*(floor[name] for name in Listing._fields))) for floor in floors]


def building_of(contents: Contents) -> Building:
    building = Building([_site_of(floor, listing) for floor, listing in floors_in(contents)])
    for site, number in zip(building.sites, contents["numbers"], strict=True):
        site.number = int(number)
    building.lineage, building.numbered = int(contents["lineage"]), int(contents["numbered"])
    building.number_floors()
    return building


def write(path: Path, contents: Contents) -> None:
    with whole_file(path) as scratch, scratch.open("wb") as file:
        np.savez(file, **contents)


def read(path: Path) -> Building:
    try:
        # The file is opened only once, since another robot may replace it.
        with path.open("rb") as file, zipfile.ZipFile(file) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise ValueError("too large")
            if damaged := archive.testzip():  # numpy would parse an array before it checked it
                raise ValueError(f"bad {damaged}")
            file.seek(0)
            with np.load(file, allow_pickle=False) as arrays:
                if str(arrays["format"]) != FORMAT:
                    raise ValueError("another format")
                return building_of(upgraded_site_memory(arrays))
    except InputError as error:
        fault = str(error)
    except MemoryError:
        fault = f"cannot be read: {OUT_OF_MEMORY}"
    except Exception as error:  # a damaged file can fail in any way, as by a seek to nowhere
        fault = f"is damaged or no site memory ({error}): move it away"
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            fault = f"cannot be read: {error.strerror}"
    raise InputError(f"{path} {fault}")


def edition_of(path: Path) -> list[int]:
    """A file's checksums, which show whether it has changed. A network disk's times may not."""
    try:
        with zipfile.ZipFile(path) as archive:
            return [member.CRC for member in archive.infolist()]
    except Exception:  # `read` says why
        return []


def _prefix(floor: int) -> str:
    return f"floor{floor}." if floor else ""


def _site_of(floor: Contents, listing: Listing) -> Site:
    count = len(listing.states)
    shapes = {name: (count, *_ROW_SHAPES.get(name, ())) for name in Listing._fields}
    for name, shape in {**shapes, **_SHAPES, "clock": ()}.items():
        limit = np.inf if name == "stamps" else 1e12
        if floor[name].shape != shape or not (np.abs(floor[name].astype(float)) < limit).all():
            raise ValueError(f"bad {name}")
    if count > FILE_COUNT * DEPTH or not np.isin(listing.known, range(len(KNOTS) + 1)).all():
        raise ValueError("bad records")
    site = Site(str(floor["frame"]), str(floor["name"]))
    site.scene, site.clock = str(floor["scene"]), float(floor["clock"])
    site.places[:] = floor["places"]
    site.origin = floor["origin"].astype(float) if count or site.places.any() else None
    site.log_scale[:], site.outcomes[:] = floor["widening"].clip(-3, 3), floor["audits"].clip(0)
    site.walkers = int(max(listing.walkers.max(initial=0), site.places[:, LAST_PASSER].max())) + 1
    listing._replace(states=listing.states.astype(np.float32)).add_to(site.records)
    if "plan" in floor:
        cells, (cell, x, y, yaw) = floor["plan"], floor["plan_grid"].astype(float).tolist()
        placed = 0 < cell < 1e3 and (np.abs([x, y, yaw]) < 1e12).all()
        if cells.ndim != 2 or not cells.size or not placed or not np.isin(cells, range(3)).all():
            raise ValueError("bad plan")
        site.plan = FloorPlan(cells.astype(np.int8), cell, Pose2D(x, y, yaw))
    return site
