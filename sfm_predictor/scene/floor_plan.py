"""A coarse copy of a map, by which a floor is known again."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.scene.occupancy import OccupancyMap

UNSEEN, OPEN_CELL, WALL = range(3)
PLAN_CELL, MAX_PLAN_CELLS = 0.2, 1_000_000
# A wall is the same wall within this many cells.
TOLERANCE = 2
# A map is of another place if it has lost this share of the walls, or gained this share among them,
# which may be only furniture. Fewer metres of wall than the third say nothing.
LOST_SHARE, GAINED_SHARE, OTHER_LENGTH = 0.12, 0.2, 3.0
# SLAM may move a whole map by up to this many metres and radians, in closing a loop.
MOST_SHIFT, MOST_TURN, TURNS = 2.0, math.radians(6), 9
# The search for that move tries this many points of wall.
SAMPLED = 1000


@dataclass(frozen=True, eq=False)
class FloorPlan:
    cells: Ints  # [row, column]: UNSEEN, OPEN_CELL or WALL
    cell: float
    origin: Pose2D

    @classmethod
    def of(cls, grid: OccupancyMap) -> "FloorPlan":
        finest = max(PLAN_CELL / grid.resolution, math.sqrt(grid.occupied.size / MAX_PLAN_CELLS))
        step = math.ceil(finest - 1e-6)

        def anywhere(fine: Bools) -> Bools:
            for axis, size in enumerate(fine.shape):
                fine = np.logical_or.reduceat(fine, np.arange(0, size, step), axis)
            return fine

        cells = np.where(anywhere(grid.occupied), WALL, OPEN_CELL).astype(np.int8)
        if grid.unknown is not None:
            cells[anywhere(grid.unknown) & (cells == OPEN_CELL)] = UNSEEN
        return cls(cells, step * grid.resolution, grid.origin)

    @functools.cached_property
    def walls(self) -> Floats:
        """A point in each cell on the outline of a wall."""
        solid = self.cells == WALL
        rows, columns = np.nonzero(solid & ~ndimage.binary_erosion(solid))
        return self.origin.apply((np.column_stack([columns, rows]) + 0.5) * self.cell)

    @property
    def known_area(self) -> float:
        return np.count_nonzero(self.cells) * self.cell**2

    def fit(self, new: "FloorPlan", search: bool) -> tuple[float, Pose2D] | None:
        """The walls that disagree for each that agrees, and the pose that takes this plan to `new`.

        It is None if `new` is of another place. Only with `search` may it have been moved.
        """
        if min(len(self.walls) * self.cell, len(new.walls) * new.cell) < OTHER_LENGTH:
            return None if self._lost_in(new, Pose2D())[0] else (0.0, Pose2D())
        pose = self._best_move(new) if search else Pose2D()
        lost, kept = self._lost_in(new, pose)
        # A map that grows gains walls at its edge, and those say nothing.
        inside = (new.walls > self.walls.min(axis=0)) & (new.walls < self.walls.max(axis=0))
        gained, _ = new._lost_in(self, pose.inverse(), inside.all(axis=1))
        if not kept or lost > LOST_SHARE * (lost + kept) or gained > GAINED_SHARE * (gained + kept):
            return None
        return (lost + gained) / kept, pose

    @functools.cached_property
    def _distances(self) -> Floats:
        """From each cell to a wall, in cells."""
        if not len(self.walls):
            return np.full(self.cells.shape, np.inf, np.float32)
        return ndimage.distance_transform_edt(self.cells != WALL).astype(np.float32)

    def _read(self, grid: Floats, points: Floats, outside: float) -> Floats:
        local = np.floor(self.origin.inverse().apply(points) / self.cell).astype(int)
        within = local.clip(0, np.array(grid.shape[::-1]) - 1)
        return np.where(
            (local == within).all(axis=-1), grid[within[..., 1], within[..., 0]], outside
        )

    def _lost_in(
        self, other: "FloorPlan", pose: Pose2D, chosen: Bools | None = None
    ) -> tuple[float, float]:
        """Metres of these walls that are open floor in the other, and that are walls there too."""
        points = pose.apply(self.walls if chosen is None else self.walls[chosen])
        kept = other._read(other._distances, points, np.inf) <= TOLERANCE
        lost = np.sum(~kept & (other._read(other.cells, points, UNSEEN) == OPEN_CELL)) * self.cell
        return float(lost) * (lost >= OTHER_LENGTH), float(kept.sum()) * self.cell

    def _best_move(self, new: "FloorPlan") -> Pose2D:
        points = self.walls[:: len(self.walls) // SAMPLED + 1]
        steps = np.arange(-MOST_SHIFT, MOST_SHIFT + 1e-6, PLAN_CELL)
        shifts = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
        # Along a corridor every shift fits, so the least is preferred.
        reluctance, centre, tried = 0.01 * np.abs(shifts).sum(axis=1), points.mean(axis=0), []
        for yaw in np.linspace(-MOST_TURN, MOST_TURN, TURNS).tolist():
            turn = Pose2D(yaw=yaw)
            moves = shifts + centre - turn.rotate(centre)
            apart = new._read(new._distances, turn.rotate(points) + moves[:, None], np.inf)
            costs = np.minimum(apart, 2 * TOLERANCE).mean(axis=1) + reluctance
            x, y = moves[costs.argmin()].tolist()
            tried.append((costs.min(), Pose2D(x, y, yaw)))
        return min(tried)[1]
