"""Ties the scene and the site memory to a frame, and keeps the memory's file."""

from sfm_predictor.base.errors import log
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.messages.frames.roles import Roles
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene.building import Arrival, Building
from sfm_predictor.scene.merging import is_replay
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import Site
from sfm_predictor.scene.site_file import open_building

# Seconds between looks at whether a memory's own recording is being played.
REPLAY_PERIOD = 1.0


class Placement:
    """The frame of the scene and the site memory.

    Odometry drifts, so what is learned belongs in the scene's frame, or else in `map`.
    Until a transform leads there, a temporary memory in the people's own frame serves. So does
    one in place of a memory that was saved in odometry, whose origin each boot may have moved.
    """

    def __init__(self, pipeline: Pipeline, scene: Scene | None, roles: Roles) -> None:
        self._pipeline, self._roles, self.given, self.scene = pipeline, roles, scene, scene
        config = pipeline.config
        self.file, self.building = open_building(config.site_memory, scene, config.floor)
        self._temporary = Building([Site("", config.floor)])
        self.placed = False  # whether a transform has led to `frame`
        self._withheld = False  # whether the floor's memory is of another run of odometry
        self._of_this_run: set[Site] = set()  # the floors in odometry that are known to be in place
        self._looked, self._opened = 0.0, self.clock()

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
            self._pipeline.remember_in(self._temporary.site)
        self.scene = scene
        self.building.enter(arrival)

    def go_to(self, floor: str) -> None:
        if floor != self.building.site.name:
            self.building.go_to(self.frame, floor, self.given.map if self.given else None)
            self._temporary.go_to(self._temporary.site.frame, floor, None)

    def update(self, to_scene: Pose2D | None) -> None:
        """Gives the pipeline its scene and site, and says what is out of use."""
        pipeline, people_frame, faults = self._pipeline, self._roles.frame, self._roles.faults
        if to_scene is not None:
            pipeline.to_scene, self.placed = to_scene, True
        frame = self.frame if self.placed else people_frame
        if frame != self._temporary.site.frame:
            self._temporary = Building([Site(frame, self.building.site.name)])
        odometry = frame if self._roles.is_odometry(frame) else ""
        if self.file:
            self.file.odometry = odometry
        if self.placed and self.scene:
            pipeline.scene = self.scene
        self._withheld = self.placed and bool(odometry) and not self._is_of_this_run()
        in_use = self.building if self.placed and not self._withheld else self._temporary
        if pipeline.site is not in_use.site:
            pipeline.remember_in(in_use.site)
        earlier = (
            f"the site memory is of an earlier run of '{self.frame}', whose origin moves at each "
            "boot, so it is neither used nor added to: start a localiser, and name a new "
            "site_memory"
        )
        faults.judge("odometry", earlier * self._withheld, warned="odometry" in faults.standing)
        what = self.awaited if people_frame and not self.placed else ""
        missing = (
            f"no transform from '{people_frame}' to the {what}'s frame '{self.frame}', so "
            f"forecasts ignore the {what}: publish the transform, or make the frames agree"
        )
        faults.judge("scene", what and missing)

    def take_news(self) -> None:
        if self.file and self.file.take_news(self.kept):
            self._pipeline.remember_in(self._pipeline.site)

    def clock(self) -> float:
        """A number that changes whenever there is more to save."""
        return sum(site.clock for site in self.kept.sites)

    def unsaved(self) -> Building | None:
        """What to write to the file, if anything."""
        building = self.kept
        if self.file is None or all(site.origin is None for site in building.sites):
            return None
        if self._withheld and self.clock() == self._opened:
            return None
        copy = building.copy()
        self.building.numbered = building.numbered  # which may be the temporary one
        return copy

    @property
    def kept(self) -> Building:
        """The memory that is to be saved. A temporary one replaces no placed one."""
        return self.building if self.placed or self.awaited else self._temporary

    def _is_of_this_run(self) -> bool:
        """Whether the floor's memory was begun in this run, or its own recording is being played.

        That people walk much as they did is no proof: in a corridor they do so back to front too.
        """
        site, seen = self.building.site, self._temporary.site
        if site.origin is None:
            self._of_this_run.add(site)
        elif site not in self._of_this_run and abs(seen.clock - self._looked) > REPLAY_PERIOD:
            self._looked = seen.clock
            if is_replay(seen, site):
                log.info("the site memory is of this run, and in use")
                self._of_this_run.add(site)
        return site in self._of_this_run
