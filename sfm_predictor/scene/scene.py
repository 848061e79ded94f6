"""The place where people walk, as the user describes it."""

import functools
import hashlib
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import blaming
from sfm_predictor.base.yaml_files import read_yaml
from sfm_predictor.scene.occupancy import OccupancyMap
from sfm_predictor.scene.routes import RouteFinder, Routes
from sfm_predictor.scene.walls import Walls, build_walls
from sfm_predictor.settings.parameters import check_keys, row

SCENE_KEYS = ("frame", "map", "walls", "destinations")
SCENARIO_KEYS = ("duration", "people", "crowds", "attractions", "model", "constants")
MAX_DESTINATIONS = 200


class Scene:
    """Walls, a map and named destinations, all optional. Predictors may share one."""

    def __init__(
        self,
        *,
        frame: str = "map",
        walls: Any = (),
        destinations: Mapping[str, Any] | None = None,
        map: str | PathLike[str] | OccupancyMap | None = None,
    ) -> None:
        if not isinstance(frame, str) or not frame.strip("/ "):
            raise InputError(f"frame is {frame!r}: name a frame, such as map")
        if isinstance(walls, str | Mapping) or not hasattr(walls, "__len__"):
            raise InputError("walls must be a list of [x1, y1, x2, y2]")
        places = {} if destinations is None else destinations
        if not isinstance(places, Mapping):
            raise InputError("destinations must be named, as in {door: [6, -4]}")
        if len(places) > MAX_DESTINATIONS:
            raise InputError(f"{len(places)} destinations: the limit is {MAX_DESTINATIONS}")
        self.frame = frame.strip("/ ")
        self.map = (
            map if map is None or isinstance(map, OccupancyMap) else OccupancyMap.load(Path(map))
        )
        self.walls = np.reshape(
            [row(f"wall {n}", wall, "x1, y1, x2, y2") for n, wall in enumerate(walls, 1)], (-1, 4)
        )
        self.destination_names = tuple(str(name) for name in places)
        self.destinations = np.reshape(
            [row(f"destination '{name}'", at, "x, y") for name, at in places.items()], (-1, 2)
        )
        self.wall_grid: Walls = build_walls(self.walls, self.map, self.destinations)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Scene":
        """Read a scene file, the scene of a scenario file, or a Nav2 map's YAML file."""
        content = read_yaml(Path(path))
        if "image" in content:
            return cls(map=path)
        with blaming(path):
            return cls.from_mapping(content, Path(path).parent)

    @classmethod
    def from_mapping(cls, content: Mapping[str, Any], folder: Path) -> "Scene":
        check_keys("key", content, SCENE_KEYS + SCENARIO_KEYS)
        given = {key: content[key] for key in SCENE_KEYS if content.get(key) is not None}
        if "map" in given:
            given["map"] = folder / str(given["map"]).replace("\\", "/")
        return cls(**given)

    def with_map(self, grid: OccupancyMap | None, walls: Any = None) -> "Scene":
        """The same destinations on another map, and perhaps between other walls."""
        places = dict(zip(self.destination_names, self.destinations, strict=True))
        walls = self.walls if walls is None else walls
        return Scene(frame=self.frame, walls=walls, destinations=places, map=grid)

    @functools.cached_property
    def route_finder(self) -> RouteFinder:
        return RouteFinder(self.wall_grid)

    @functools.cached_property
    def routes(self) -> Routes:
        """The routes to the destinations. Older ones may be set while `find_routes` runs."""
        return self.find_routes()

    def find_routes(self) -> Routes:
        return self.route_finder.to(self.destinations)

    @functools.cached_property
    def fingerprint(self) -> str:
        """A hash of the walls and destinations, which is empty if there are none."""
        if not len(self.walls) + len(self.destinations):
            return ""
        described = self.walls.tolist(), self.destinations.tolist()
        return hashlib.sha256(repr(described).encode()).hexdigest()[:16]
