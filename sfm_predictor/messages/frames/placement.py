"""Ties the scene and the site memory to a frame, and keeps the memory's file."""

from typing import Any

from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import Site
from sfm_predictor.scene.site_file import SiteFile, contents_of


class Placement:
    """Odometry drifts, so what is learned belongs in the scene's frame, or else in `map`.

    Until a transform leads there, a temporary memory in the people's own frame serves.
    """

    def __init__(self, pipeline: Pipeline, scene: Scene | None, memory_file: str) -> None:
        self._pipeline, self.scene = pipeline, scene
        self.file = SiteFile(memory_file, scene.frame if scene else None) if memory_file else None
        self._loaded = self.file.site if self.file else None
        self.frame = scene.frame if scene else self._loaded.frame if self._loaded else "map"
        self.placed = False

    def use_scene(self, scene: Scene) -> None:
        """A scene in another frame starts a new memory, which does not replace the saved one."""
        if scene.frame != self.frame:
            if self.file and self._loaded:
                self.file.refuse(f"belongs to the frame '{self.frame}', not '{scene.frame}'")
            self.frame, self._loaded, self.placed = scene.frame, None, False
            self._pipeline.scene, self._pipeline.to_scene = Scene(), Pose2D()
        self.scene = scene

    def update(self, people_frame: str, to_scene: Pose2D | None) -> None:
        pipeline = self._pipeline
        if to_scene is not None:
            if not self.placed:
                pipeline.remember_in(self._loaded or Site(self.frame))
            pipeline.scene, pipeline.to_scene, self.placed = (
                self.scene or pipeline.scene,
                to_scene,
                True,
            )
        elif not self.placed:
            pipeline.site.frame = people_frame

    def clock(self) -> float:
        """Changes whenever there is more to save."""
        return self._pipeline.site.clock

    def unsaved(self) -> dict[str, Any] | None:
        """What to write to the file, if anything. A temporary memory replaces no placed one."""
        site, awaited = self._pipeline.site, self._loaded or self.scene
        if self.file is None or site.origin is None or (awaited and not self.placed):
            return None
        return contents_of(site)
