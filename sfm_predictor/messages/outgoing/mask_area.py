"""Where the keepout mask lies. Nav2 refreshes only as many of its own cells as the mask has."""

from typing import NamedTuple

from sfm_predictor.base.arrays import Bools
from sfm_predictor.scene.occupancy import OccupancyMap


class GridShape(NamedTuple):
    frame: str
    x: float
    y: float
    resolution: float
    width: int
    height: int


class Area(NamedTuple):
    shape: GridShape
    unknown: Bools | None = None  # a cost there would open the cell to planning

    @classmethod
    def of(cls, frame: str, grid: OccupancyMap) -> "Area":
        height, width = grid.occupied.shape
        shape = GridShape(frame, grid.origin.x, grid.origin.y, grid.resolution, width, height)
        return cls(shape, grid.unknown)


class MaskArea:
    """That of the global costmap, and until it is known, that of the map."""

    def __init__(self) -> None:
        self.of_map: Area | None = None
        self.of_costmap: Area | None = None

    @property
    def current(self) -> Area | None:
        return self.of_costmap or self.of_map

    @property
    def size(self) -> tuple[int, int] | None:
        return self.current and (self.current.shape.width, self.current.shape.height)

    def costmap_is_the_map(self) -> bool:
        return bool(self.of_map and self.of_costmap and self.of_map.shape == self.of_costmap.shape)
