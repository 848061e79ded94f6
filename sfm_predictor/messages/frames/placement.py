"""Ties the scene and the site memory to a frame, and keeps the memory's file."""

from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene.building import Arrival, Building
from sfm_predictor.scene.occupancy import OccupancyMap
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import Site
from sfm_predictor.scene.site_file import open_building
from sfm_predictor.scene.site_format import Contents, contents_of


class Placement:
    """Odometry drifts, so what is learned belongs in the scene's frame, or else in `map`.

    Until a transform leads there, a temporary memory in the people's own frame serves.
    """

    def __init__(self, pipeline: Pipeline, scene: Scene | None) -> None:
        self._pipeline, self.scene = pipeline, scene
        config = pipeline.config
        self.file, self.building = open_building(config.site_memory, scene, config.floor)
        pipeline.site.name = config.floor
        self._set_aside: list[Site] = []  # the temporary memories of other named floors
        self.placed = False

    @property
    def frame(self) -> str:
        return self.building.site.frame

    @property
    def awaited(self) -> str:
        """What is of no use until a transform leads to `frame`, if anything."""
        return "scene" if self.scene else "site memory" if self.file and self.file.building else ""

    def use_scene(self, scene: Scene, arrival: Arrival) -> None:
        if scene.frame != self.frame:
            self.placed = False
            self._pipeline.scene, self._pipeline.to_scene = Scene(), Pose2D()
            self._pipeline.remember_in(Site(self._pipeline.site.frame, arrival.site.name))
        self.scene = scene
        self.building.enter(arrival)

    def go_to(self, floor: str, grid: OccupancyMap | None) -> None:
        self.building.go_to(self.frame, floor, grid)
        if not self.placed:
            temporary = self._temporary()
            temporary.go_to(self._pipeline.site.frame, floor, None)
            self._pipeline.remember_in(temporary.site)
            self._set_aside = temporary.sites[1:]

    def update(self, people_frame: str, to_scene: Pose2D | None) -> None:
        pipeline = self._pipeline
        if to_scene is not None:
            pipeline.to_scene, self.placed = to_scene, True
        if not self.placed:
            pipeline.site.frame = people_frame
            return
        pipeline.scene = self.scene or pipeline.scene
        if pipeline.site is not self.building.site:
            pipeline.remember_in(self.building.site)

    def clock(self) -> float:
        """Changes whenever there is more to save."""
        return self._pipeline.site.clock + sum(site.clock for site in self.building.sites)

    def unsaved(self) -> Contents | None:
        """What to write to the file, if anything."""
        building = self.kept
        if self.file is None or all(site.origin is None for site in building.sites):
            return None
        return contents_of(building)

    @property
    def kept(self) -> Building:
        """A temporary memory replaces no placed one."""
        return self.building if self.placed or self.awaited else self._temporary()

    def _temporary(self) -> Building:
        return Building([self._pipeline.site, *self._set_aside])
