"""Keeps a `Site` across restarts. docs/formats.md describes the file."""

import contextlib
import glob
import logging
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import whole_file
from sfm_predictor.base.jit import kernel
from sfm_predictor.scene.memory import DEPTH, FILES, KNOTS, STATE, Records, add_record
from sfm_predictor.scene.site import COLUMNS, LAST_PASSER, PLACES, Site

FORMAT, VERSION = "sfm_predictor site memory", 1
MAX_BYTES = 200_000_000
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
        self.path = Path(path).expanduser()
        self.site: Site | None = None
        self.writable = True
        for leftover in self.path.parent.glob(
            f".{glob.escape(self.path.stem)}.*.partial*"
        ):  # of a kill
            with contextlib.suppress(OSError):
                leftover.unlink()
        if self.path.exists():
            try:
                self.site = _read(self.path, frame)
            except InputError as error:
                self.refuse(str(error))

    def refuse(self, reason: str) -> None:
        self.writable = False
        _log.warning(f"{self.path} {reason}. It is left as it is, and nothing learned now is saved")

    def save(self, contents: dict[str, Any]) -> bool:
        """A failure, such as a full disk, is a warning and leaves the earlier file whole."""
        if not self.writable:
            return False
        try:
            with whole_file(self.path) as scratch, scratch.open("wb") as file:
                np.savez(file, **contents)
        except (OSError, InputError) as error:
            _log.warning(f"the site memory was not saved to {self.path}: {error}")
            return False
        return True


def contents_of(site: Site) -> dict[str, Any]:
    """A copy, which another thread may write. Records are a plain list, whatever their filing."""
    records = site.records
    files, places = np.nonzero(np.arange(DEPTH) < records.added[:, None])
    return {
        "format": FORMAT,
        "version": VERSION,
        "frame": site.frame,
        "origin": np.zeros(2) if site.origin is None else site.origin,
        "clock": site.clock,
        "places": site.places.copy(),
        "widening": site.widening.copy(),
        "audits": site.audits.copy(),
        "states": records.states[files, :, places],
        **{name: getattr(records, name)[files * DEPTH + places] for name in _COLUMNS},
    }


def _read(path: Path, frame: str | None) -> Site:
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise ValueError("too large")
        with np.load(path, allow_pickle=False) as archive:
            if str(archive["format"]) != FORMAT:
                raise ValueError("another format")
            if int(archive["version"]) > VERSION:
                raise InputError("is from a newer release: upgrade sfm_predictor")
            contents = dict(archive)
        site = _site_of(contents)
    except InputError:
        raise
    except (
        OSError,
        ValueError,
        TypeError,
        KeyError,
        EOFError,
        RuntimeError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise InputError(f"is damaged or no site memory ({error}): move it away") from None
    if frame not in (None, site.frame):
        raise InputError(f"belongs to the frame '{site.frame}', not '{frame}': name another file")
    return site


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
    site.places[:], site.clock = contents["places"], float(contents["clock"])
    site.origin = contents["origin"].astype(float) if count else None
    site.widening[:], site.audits[:] = contents["widening"].clip(-3, 3), contents["audits"].clip(0)
    site.walkers = (
        int(max(contents["walkers"].max(initial=0), site.places[:, LAST_PASSER].max())) + 1
    )
    oldest_first = np.argsort(contents["times"], kind="stable")
    rows = _file_all(site.records, contents["states"][oldest_first].astype(np.float32))
    for name in _COLUMNS:
        getattr(site.records, name)[rows] = contents[name][oldest_first]
    return site


@kernel
def _file_all(records: Records, states: Floats) -> Ints:
    rows = np.zeros(len(states), np.int64)
    for n in range(len(states)):
        rows[n] = add_record(records, states[n], len(states), 0.0)
    return rows
