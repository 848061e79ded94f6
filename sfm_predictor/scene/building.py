"""The floors that a robot has been on, each with a site memory of its own."""

import logging
from typing import NamedTuple

from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.scene.floor_plan import FloorPlan
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import Site

MAX_FLOORS = 64
# A floor is known by its newest map, unless that shows less than this share of the one before.
AS_COMPLETE = 0.8


class Arrival(NamedTuple):
    """Which floor a map shows."""

    site: Site
    plan: FloorPlan
    moved: Pose2D  # how SLAM has moved the floor since its last map


class Building:
    def __init__(self, sites: list[Site]) -> None:
        self.sites = sites  # the present floor first, then by the latest visit

    @property
    def site(self) -> Site:
        return self.sites[0]

    def recognise(self, frame: str, plan: FloorPlan) -> Arrival:
        """Slow, and changes nothing, so that another thread may do it."""
        sites = [site for site in self.sites if site.frame == frame]
        for search in (False, True):
            fits = [
                (fit.conflict, order, Arrival(site, plan, fit.pose))
                for order, site in enumerate(sites)
                if site.plan is not None and (fit := site.plan.fit(plan, search))
            ]
            if fits:
                return min(fits)[-1]
        unmapped = next((site for site in sites if site.plan is None), None)
        return Arrival(unmapped or Site(frame), plan, Pose2D())

    def enter(self, arrival: Arrival) -> None:
        site, plan, moved = arrival
        if moved != Pose2D():
            site.move(moved)
        if (
            site.plan is None
            or moved != Pose2D()
            or plan.known_area > AS_COMPLETE * site.plan.known_area
        ):
            site.plan = plan
        self.choose(site)

    def choose(self, site: Site) -> None:
        """Make this the present floor. Those on which nothing was learned are not kept."""
        others = [
            one for one in self.sites if one is not site and (one.origin is not None or one.scene)
        ]
        if len(others) >= MAX_FLOORS:
            logging.getLogger("sfm_predictor").warning(
                f"site memory holds {MAX_FLOORS} floors: the one visited longest ago is forgotten"
            )
        self.sites = [site, *others[: MAX_FLOORS - 1]]

    def is_described_by(self, scene: Scene, site: Site) -> bool:
        """A scene's walls and destinations belong to the floor on which they were first used."""
        key = scene.fingerprint
        return not key or site.scene == key or not any(one.scene == key for one in self.sites)
