"""Makes a scene of each map that a robot publishes, and notices when it shows another floor.

The slow parts are handed out as jobs, which the node runs on other threads. Walls take effect
first. Routes to many destinations take far longer, so the last ones serve until they are found.
"""

import dataclasses
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.messages.frames.placement import Placement
from sfm_predictor.messages.frames.roles import Roles
from sfm_predictor.scene.building import Arrival
from sfm_predictor.scene.floor_plan import FloorPlan
from sfm_predictor.scene.occupancy import OccupancyMap
from sfm_predictor.scene.routes import Routes
from sfm_predictor.scene.scene import Scene

# Routes of up to this many cells in all, about half a second's work, are found with the walls.
QUICK_CELLS = 2_000_000
# Seconds of a recording for which slower ones serve, before a newer map's are found.
ROUTES_LAST = 60.0


class Prepared(NamedTuple):
    """A scene that has been made of a map, and the floor that it shows."""

    made_of: tuple[str, OccupancyMap]
    scene: Scene
    arrival: Arrival
    routed: bool


class LiveMap:
    """The maps that a robot publishes, each as a frame and a grid."""

    def __init__(self, placement: Placement, roles: Roles) -> None:
        self._placement, self._given, self._roles = placement, placement.given, roles
        self.costmap: tuple[str, OccupancyMap] | None = None
        self._newest: tuple[str, OccupancyMap] | None = None
        self._in_use: tuple[str, OccupancyMap] | None = None
        self._unrouted: Scene | None = None
        self._routed_at, self._floor = -np.inf, placement.building.site.name

    @property
    def mask_area(self) -> tuple[str, OccupancyMap] | None:
        """Where the keepout mask lies. Nav2 refreshes only as many cells as the mask has."""
        return self.costmap or self._newest

    @property
    def mask_size(self) -> tuple[int, ...] | None:
        return self.mask_area and self.mask_area[1].occupied.shape

    def costmap_is_the_map(self) -> bool:
        shapes = [
            (frame, grid.origin[:2], grid.resolution, grid.occupied.shape)
            for frame, grid in filter(None, [self.costmap, self._newest])
        ]
        return len(shapes) == 2 and shapes[0] == shapes[1]

    def is_news(self, frame: str, grid: OccupancyMap) -> bool:
        """Whether a map has to be prepared. A scene's own map comes before the live one."""
        self._newest = frame, grid
        if self._given is not None and self._given.map is not None:
            return False
        if self._floor != self._placement.building.site.name:
            return True
        return not (self._in_use and self._in_use[0] == frame and grid.equals(self._in_use[1]))

    def job(self, frame: str, grid: OccupancyMap) -> Callable[[], Prepared] | None:
        """The slow work that makes a scene of a map, or None until the map can be placed.

        Run one at a time, and `use` its result before asking for the next.
        """
        made_of, given, building = (frame, grid), self._given, self._placement.building
        roles, faults = self._roles, self._roles.faults
        target = roles.find(given.frame) if given and given.frame != frame else frame
        if (to_scene := roles.tree.pose(target, frame, None)) is None:
            missing = f"no transform from its '{frame}' to the scene's '{target}'"
            faults.judge("map", f"the map is not in use: {missing}")
            return None
        if not self._in_use:
            faults.standing["map"] = "the map is not in use yet: it is being prepared"
        frame = given.frame if given else frame
        grid = dataclasses.replace(grid, origin=to_scene.after(grid.origin))
        learned = {id(site): site.destinations()[0] for site in building.sites}
        floor = building.site.name

        def prepare() -> Prepared:
            arrival = building.recognise(frame, FloorPlan.of(grid), floor)
            described = given if given and building.is_described_by(given, arrival) else None
            try:
                scene = described.with_map(grid) if described else Scene(frame=frame, map=grid)
            except InputError as error:
                faults.standing["map"] = f"the map is not in use: {error}"
                raise
            routed = len(scene.destinations) * scene.route_finder.cells <= QUICK_CELLS
            if not len(scene.destinations):
                scene.route_finder.to(learned.get(id(arrival.site), scene.destinations))
            elif routed:
                scene.routes = scene.find_routes()
            return Prepared(made_of, scene, arrival, routed)

        return prepare

    def use(self, prepared: Prepared) -> None:
        made_of, scene, arrival, routed = prepared
        placement, given, standing = self._placement, self._given, self._roles.faults.standing
        if arrival.site.name != placement.building.site.name:  # named anew in the meantime
            return
        self._floor = arrival.site.name
        same_floor = self._in_use and arrival.site is placement.building.site
        if self._in_use and not same_floor:
            log.info("the map shows another floor, which has a site memory of its own")
        if scene.fingerprint:
            arrival.site.scene = scene.fingerprint
        elif given is not None and given.fingerprint and not same_floor:
            log.warning(
                "the scene's walls and destinations are left out, since they were first used with "
                "another floor's map. If this is the same floor, start with a new site_memory"
            )
        standing.pop("map", None)
        if routed:
            standing.pop("routes", None)
        elif same_floor and placement.scene is not None:
            scene.routes = placement.scene.routes
        else:
            scene.routes, self._routed_at = Routes.straight(scene.destinations), -np.inf
            standing["routes"] = "routes to the destinations ignore the map: they are being found"
        self._unrouted, self._in_use = None if routed else scene, made_of
        placement.use_scene(scene, arrival)

    def route_job(self) -> Callable[[], tuple[Scene, Routes]] | None:
        scene = self._unrouted
        return None if scene is None else lambda: (scene, scene.find_routes())

    def use_routes(self, found: tuple[Scene, Routes]) -> None:
        """The routes may have been found on an older map of this floor."""
        (routed, routes), scene = found, self._placement.scene
        if scene is not None and np.array_equal(scene.destinations, routes.goals):
            scene.routes = routes
            self._roles.faults.standing.pop("routes", None)
        if routed is self._unrouted:
            self._unrouted = None

    def use_at_once(self, frame: str, grid: OccupancyMap, stamp: float) -> None:
        """Runs the jobs for a recording, which can wait for them."""
        if self.is_news(frame, grid) and (job := self.job(frame, grid)):
            self.use(job())
        if abs(stamp - self._routed_at) > ROUTES_LAST and (find_routes := self.route_job()):
            self.use_routes(find_routes())
            self._routed_at = stamp
