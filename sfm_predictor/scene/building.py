"""The floors that a robot has been on, each with a site memory of its own."""

import copy
import secrets
from typing import NamedTuple

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import log
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.scene.floor_plan import FloorPlan
from sfm_predictor.scene.occupancy import OccupancyMap
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import Site

MAX_FLOORS, LINEAGES = 64, 2**62


class Arrival(NamedTuple):
    """The floor that a map shows."""

    site: Site
    plan: FloorPlan
    moved: Pose2D  # how SLAM has moved the floor since its last map


class Building:
    """A site memory for each floor, and which floor the robot is on."""

    def __init__(self, sites: list[Site]) -> None:
        self.sites = sites  # the present floor first, then by the latest visit
        self.numbered = 0  # the highest number that a floor has had, so that none is given twice
        # A new one is drawn whenever something is forgotten, which tells those who hold a copy.
        self.lineage = secrets.randbelow(LINEAGES)

    @property
    def site(self) -> Site:
        return self.sites[0]

    def number_floors(self) -> None:
        """Floors are numbered only when shown or saved, since many are left with nothing."""
        self.numbered = max(self.numbered, *(site.number for site in self.sites))
        for site in self.sites:
            if not site.number:
                site.number = self.numbered = self.numbered + 1

    def copy(self) -> "Building":
        """A copy that another thread may write."""
        self.number_floors()
        (other := copy.copy(self)).sites = [one.with_records(one.listing()) for one in self.sites]
        return other

    def by_label(self) -> dict[str, Site]:
        """Of two floors with one name, the later is told apart by its frame."""
        self.number_floors()
        floors: dict[str, Site] = {}
        for site in sorted(self.sites, key=lambda one: (bool(one.name), one.number)):
            label = site.name or f"unnamed_{site.number}"
            floors[f"{label}@{site.frame}" if label in floors else label] = site
        return dict(sorted(floors.items(), key=lambda one: self.sites.index(one[1])))

    def floor_for(self, other: Site, own: Site | None) -> Site:
        """`own` if it is still here, or else a new floor, with the other's number if it is free."""
        if own is not None and own in self.sites:
            return own
        self.sites = [*self.sites, site := Site(other.frame, other.name)]
        site.number = other.number if other.number > self.numbered else 0
        return site

    def forget(self, site: Site, corners: Floats | None = None) -> None:
        """Erases the floor, or the box between two corners of it."""
        if corners is None:
            self.sites = [one for one in self.sites if one is not site] or [Site(site.frame)]
        else:
            site.forget(corners.min(axis=0), corners.max(axis=0))
        self.lineage = secrets.randbelow(LINEAGES)

    def floors_called(self, frame: str, name: str) -> list[Site]:
        return [site for site in self.sites if (site.frame, site.name) == (frame, name)]

    def go_to(self, frame: str, name: str, grid: OccupancyMap | None) -> None:
        """Floors with no name are told apart by their maps, and else the latest is taken."""
        self.choose(next(iter(self.floors_called(frame, name)), Site(frame, name)))
        if grid is not None:
            self.enter(self.recognise(frame, FloorPlan.of(grid), name))

    def recognise(self, frame: str, plan: FloorPlan, name: str) -> Arrival:
        """A name outranks the plan. This is slow but changes nothing, so any thread may do it."""
        sites = self.floors_called(frame, name)
        for search in (False, True):
            fits = [(fit, one) for one in sites if one.plan and (fit := one.plan.fit(plan, search))]
            if fits:
                (_, moved), site = min(fits, key=lambda pair: pair[0])
                return Arrival(site, plan, moved)
        unmapped = next((site for site in sites if site.plan is None or name), None)
        return Arrival(unmapped or Site(frame, name), plan, Pose2D())

    def enter(self, arrival: Arrival) -> None:
        site, plan, moved = arrival
        if moved != Pose2D():
            site.move(moved)
            site.plan = plan
        site.take_plan(plan)
        self.choose(site)

    def choose(self, site: Site) -> None:
        """Make this the present floor. Those on which nothing was learned are not kept."""
        learned = (one for one in self.sites if one.origin is not None or one.scene)
        others = [one for one in learned if one is not site]
        if len(others) >= MAX_FLOORS:
            log.warning(
                f"site memory holds {MAX_FLOORS} floors: the one visited longest ago is forgotten"
            )
        self.sites = [site, *others[: MAX_FLOORS - 1]]

    def is_described_by(self, scene: Scene, arrival: Arrival) -> bool:
        """A scene's walls and destinations belong to the floor on which they were first used, and
        to any named one with the same plan.
        """
        site, plan, _ = arrival
        first = [one for one in self.sites if one.scene and one.scene == scene.fingerprint]
        if not first or (site in first and not site.name):
            return True
        return bool(site.name) and any(not one.plan or one.plan.fit(plan, True) for one in first)
