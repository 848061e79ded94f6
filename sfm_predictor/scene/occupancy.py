"""Occupancy maps, and Nav2's files for them."""

import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats
from sfm_predictor.base.errors import InputError, log, unknown
from sfm_predictor.base.files import blaming, require_file
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.yaml_files import read_yaml
from sfm_predictor.settings.parameters import About, Parameter, number, row

MAX_MAP_CELLS = 150_000_000
# Grid values from here up are walls. Unknown cells are open, since people are seen in them.
OCCUPIED_FROM = 65
# What map_saver paints where the robot has not looked.
UNSEEN_GREY = 205
_MODES = ("trinary", "scale", "raw")


@dataclass(frozen=True, eq=False)
class OccupancyMap:
    """A grid of `occupied[row, column]`, with `origin` at the outer corner of cell (0, 0)."""

    occupied: Bools
    resolution: float
    origin: Pose2D
    unknown: Bools | None = None

    @classmethod
    def load(cls, path: Path) -> "OccupancyMap":
        meta = read_yaml(path)
        with blaming(path):
            for key in ("image", "resolution", "origin"):
                if key not in meta:
                    raise InputError(f"'{key}' is missing: a Nav2 map needs it")
            resolution = number("resolution", meta["resolution"], 1e-4, 10, "m")
            origin = Pose2D(*row("origin", meta["origin"], "x, y, yaw"))
            mode = str(meta.get("mode", "trinary")).lower()
            if mode not in _MODES:
                raise unknown("mode", mode, _MODES)
            negate = Parameter("negate", bool, About("")).check(meta.get("negate", False))
            threshold = number("occupied_thresh", meta.get("occupied_thresh", 0.65), 0, 1)
            grey, opaque = _read_image(path.parent / str(meta["image"]).replace("\\", "/"))
        if origin.yaw:
            log.warning(f"{path}: the origin's yaw is applied here, but Nav2's costmaps ignore it")
        if mode == "raw":
            occupied = (grey >= OCCUPIED_FROM) & (grey <= 100)
            unseen = grey > 100
        else:
            shades = np.arange(256) / 255
            occupied = ((shades if negate else 1 - shades) >= threshold)[grey] & opaque
            unseen = (grey == UNSEEN_GREY) | ~opaque
        return cls(occupied[::-1], resolution, origin, unseen[::-1])

    def equals(self, other: "OccupancyMap") -> bool:
        """Whether the two have the same walls."""
        placed_alike = (self.resolution, self.origin) == (other.resolution, other.origin)
        return placed_alike and np.array_equal(self.occupied, other.occupied)

    def cleared_near(self, points: Floats, radius: float) -> "OccupancyMap":
        occupied, reach = self.occupied.copy(), round(radius / self.resolution)
        disc = np.argwhere(np.hypot(*np.ogrid[-reach : reach + 1, -reach : reach + 1]) <= reach)
        for column, line in self.origin.inverse().apply(points) // self.resolution - reach:
            cells = disc + np.array([line, column], int)
            occupied[tuple(cells[((cells >= 0) & (cells < occupied.shape)).all(axis=1)].T)] = False
        return OccupancyMap(occupied, self.resolution, self.origin, self.unknown)


def _read_image(path: Path) -> tuple[Floats, Bools]:
    """Grey levels from 0 to 255, and which pixels are opaque."""
    from PIL import Image

    require_file(path)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            image = Image.open(path)
        with image:
            if image.width * image.height > MAX_MAP_CELLS:
                raise Image.DecompressionBombError
            if image.mode.startswith("I"):
                return (np.asarray(image) >> 8).astype(np.uint8), np.array(True)
            if "A" not in image.mode and "transparency" not in image.info:
                return np.asarray(image.convert("L")), np.array(True)
            pixels = np.asarray(image.convert("RGBA").convert("LA"))
            return pixels[..., 0], pixels[..., 1] == 255
    except Image.DecompressionBombError:
        fault = f"has more than {MAX_MAP_CELLS:,} pixels: use a coarser map"
    except (OSError, ValueError, SyntaxError) as error:
        fault = f"is not a whole image ({error}): save it again"
    raise InputError(f"{path} {fault}")
