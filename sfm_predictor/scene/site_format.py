"""A `Building` as a file, which docs/formats.md describes."""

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
from sfm_predictor.scene.listing import Listing
from sfm_predictor.scene.memory import DEPTH, FILES, KNOTS, STATE
from sfm_predictor.scene.site import COLUMNS, LAST_PASSER, PLACES, Site
from sfm_predictor.settings.upgrades import SITE_MEMORY_VERSION, upgraded_site_memory

FORMAT = "sfm_predictor site memory"
MAX_BYTES = MAX_FLOORS * 30_000_000
_ROW_SHAPES = {"states": (STATE,), "futures": (len(KNOTS), 2), "endings": (2,)}

Contents = dict[str, Any]


def contents_of(building: Building) -> Contents:
    """A copy, which another thread may write."""
    building.number_floors()
    contents: Contents = {"format": FORMAT, "version": SITE_MEMORY_VERSION}
    contents["floors"] = len(building.sites)
    contents |= {"lineage": building.lineage, "numbered": building.numbered}
    contents["numbers"] = np.array([site.number for site in building.sites])
    for floor, site in enumerate(building.sites):
        contents |= {_prefix(floor) + name: one for name, one in _arrays_of(site).items()}
    return contents


def building_of(contents: Contents) -> Building:
    building = Building([_site_of(one) for one in _floors_in(contents)])
    for site, number in zip(building.sites, contents["numbers"], strict=True):
        site.number = int(number)
    building.lineage = int(contents["lineage"])
    building.numbered = int(contents["numbered"])
    building.number_floors()
    return building


def listings_in(contents: Contents) -> list[tuple[str, Listing]]:
    """Each floor's name and records."""
    return [(str(one["name"]), _listing_of(one)) for one in _floors_in(contents)]


def write(path: Path, contents: Contents) -> None:
    with whole_file(path) as scratch, scratch.open("wb") as file:
        np.savez(file, **contents)


def read(path: Path, frame: str | None = None) -> Building:
    """The message of an InputError follows the file's name."""
    try:
        with path.open("rb") as file:  # once, since another robot may replace it
            with zipfile.ZipFile(file) as archive:
                if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                    raise ValueError("too large")
                if damaged := archive.testzip():  # numpy would parse an array before it checked it
                    raise ValueError(f"bad {damaged}")
            file.seek(0)
            with np.load(file, allow_pickle=False) as arrays:
                if str(arrays["format"]) != FORMAT:
                    raise ValueError("another format")
                contents = upgraded_site_memory(arrays)
        building = building_of(contents)
    except InputError:
        raise
    except MemoryError:
        raise InputError(f"cannot be read: {OUT_OF_MEMORY}") from None
    except Exception as error:  # a damaged file can fail in any way, as by a seek to nowhere
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise InputError(f"cannot be read: {error.strerror}") from None
        raise InputError(f"is damaged or no site memory ({error}): move it away") from None
    if frame not in (None, *(site.frame for site in building.sites)):
        raise InputError(
            f"belongs to the frame '{building.site.frame}', not '{frame}': name another file"
        )
    return building


def read_or_blame(path: Path) -> Building:
    try:
        return read(path)
    except InputError as error:
        raise InputError(f"{path} {error}") from None


def edition_of(path: Path) -> list[int]:
    """Its checksums, which tell whether it has been written since. A network's times may not."""
    try:
        with zipfile.ZipFile(path) as archive:
            return [member.CRC for member in archive.infolist()]
    except Exception:  # `read` says why
        return []


def _prefix(floor: int) -> str:
    return f"floor{floor}." if floor else ""


def _arrays_of(site: Site) -> Contents:
    plan = site.plan
    return {
        **({"plan": plan.cells, "plan_grid": np.r_[plan.cell, plan.origin]} if plan else {}),
        "name": site.name,
        "scene": site.scene,
        "frame": site.frame,
        "origin": np.zeros(2) if site.origin is None else site.origin,
        "clock": np.float64(site.clock),
        "places": site.places.copy(),
        "widening": site.log_scale.copy(),
        "audits": site.outcomes.copy(),
        **Listing.of(site.records)._asdict(),
    }


def _floors_in(contents: Contents) -> list[Contents]:
    prefixes = range(int(contents["floors"]))
    if not 0 < len(prefixes) <= MAX_FLOORS:
        raise ValueError("bad floors")
    return [
        {name.removeprefix(start): one for name, one in contents.items() if name.startswith(start)}
        for start in map(_prefix, prefixes)
    ]


def _listing_of(floor: Contents) -> Listing:
    listing = Listing(*(floor[name] for name in Listing._fields))
    return listing._replace(states=listing.states.astype(np.float32))


def _plan_of(contents: Contents) -> FloorPlan | None:
    if "plan" not in contents:
        return None
    cells, (cell, *origin) = contents["plan"], contents["plan_grid"].astype(float).tolist()
    placed = 0 < cell < 1e3 and (np.abs(origin) < 1e12).all()
    if cells.ndim != 2 or not cells.size or not placed or not np.isin(cells, range(3)).all():
        raise ValueError("bad plan")
    return FloorPlan(cells.astype(np.int8), cell, Pose2D(*origin))


def _site_of(contents: Contents) -> Site:
    count = len(contents["states"])
    shapes = {name: (count, *_ROW_SHAPES.get(name, ())) for name in Listing._fields}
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
        limit = np.inf if name == "stamps" else 1e12
        if (
            contents[name].shape != shape
            or not (np.abs(contents[name].astype(float)) < limit).all()
        ):
            raise ValueError(f"bad {name}")
    if count > FILES * DEPTH or not np.isin(contents["known"], range(len(KNOTS) + 1)).all():
        raise ValueError("bad records")
    site = Site(str(contents["frame"]), str(contents["name"]))
    site.plan, site.scene = _plan_of(contents), str(contents["scene"])
    site.places[:], site.clock = contents["places"], float(contents["clock"])
    site.origin = contents["origin"].astype(float) if count or site.places.any() else None
    site.log_scale[:], site.outcomes[:] = (
        contents["widening"].clip(-3, 3),
        contents["audits"].clip(0),
    )
    site.walkers = (
        int(max(contents["walkers"].max(initial=0), site.places[:, LAST_PASSER].max())) + 1
    )
    _listing_of(contents).add_to(site.records)
    return site
