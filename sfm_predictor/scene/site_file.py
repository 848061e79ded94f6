"""Keeps a `Building` across restarts, in a file that other robots may be writing too."""

from collections.abc import Iterator

import numpy as np

from sfm_predictor.base.arrays import Ints, Structs
from sfm_predictor.base.errors import OUT_OF_MEMORY, InputError, log
from sfm_predictor.base.files import home_expanded
from sfm_predictor.base.locking import locked, remove_leftovers
from sfm_predictor.scene import site_format
from sfm_predictor.scene.building import Building
from sfm_predictor.scene.merging import join, pair_floors
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import Site

# Seconds by which a reading may be behind another tracker's.
LATE = 2.0
# These last bits of a record's key say how much is known of it. The others say which it is.
KNOWN_BITS = 8


class SiteFile:
    """A site memory's file. One that could not be read is reported and never written.

    While nobody else writes it, a save replaces it. From then on, a save adds to it what was
    learned since the last, and `take_news` gives what the others added. If something was
    forgotten, or the file deleted, a save adds only the walks that began since the last, and
    `take_news` drops all that the file does not hold.
    """

    def __init__(self, path: str, frame: str | None) -> None:
        """With no `frame`, the file's own is accepted."""
        self.path = home_expanded(path)
        self.building: Building | None = None
        self.writable, self.failure = True, ""
        self.odometry = ""  # a frame that is this robot's own, though others' have its name
        self._shared, self._edition = False, site_format.edition_of(self.path)
        self._news: list[tuple[Site | None, Site]] = []
        self._erased_lineage: int | None = None  # set while the news is to replace the memory
        remove_leftovers(self.path)
        try:
            found = site_format.read(self.path) if self.path.exists() else None
            if found and frame not in (None, *(site.frame for site in found.sites)):
                fault = f"belongs to the frame '{found.site.frame}', not '{frame}'"
                raise InputError(f"{self.path} {fault}: name another file")
            self.building = found
        except InputError as error:
            self._refuse(str(error))
        # The records that this process had at its last save, and those that the file then had.
        self._had = self._held = _keys_of(self.building.sites if self.building else [])
        self._lineage = self.building.lineage if self.building else None

    def _refuse(self, reason: str) -> None:
        self.writable = False
        self.failure = f"{reason}. It is left as it is, and nothing learned is saved"
        log.warning(self.failure)

    def save(self, copy: Building, live: Building) -> bool:
        """`copy` is of `live`, which is only read. A `failure` leaves the earlier file whole."""
        try:
            if self.writable:
                with locked(self.path):
                    self._write(copy, live)
        except (OSError, InputError, MemoryError) as error:
            cause = OUT_OF_MEMORY if isinstance(error, MemoryError) else error
            self.failure = f"the site memory was not saved to {self.path}: {cause}"
            log.warning(self.failure)
        return not self.failure

    def take_news(self, live: Building) -> bool:
        """True if records were replaced. Call it on the thread that uses `live`, between saves."""
        news, lineage, self._news, self._erased_lineage = self._news, self._erased_lineage, [], None
        if lineage is None:
            for own, site in news:
                added = join(live.floor_for(site, own), site)
                self._had = np.concatenate([self._had, _keys(site.name, added)])
            return False
        for site in live.sites:
            site.replace_with(Site(site.frame))
        for own, site in news:
            own = live.floor_for(site, own)
            own.replace_with(site)
            own.plan, own.scene = own.plan or site.plan, own.scene or site.scene
        live.choose(live.site)  # which drops the floors that are left empty
        self._had, self._lineage = self._held, lineage
        return True

    def _write(self, copy: Building, live: Building) -> None:
        exists, whole, news, erased = self.path.exists(), copy, list[Site](), False
        had = _keys_of(copy.sites)
        self._shared |= site_format.edition_of(self.path) != self._edition
        self._shared |= exists and any(_repeats(site, self._had) for site in copy.sites)
        if self._shared:
            whole = site_format.read(self.path) if exists else Building([])
            erased = self._lineage not in (None, whole.lineage)
            news = [] if erased else [*_besides(whole, self._held)]
            in_odometry = [one for one in news if one.frame == self.odometry]
            if any(live.floors_called(one.frame, one.name) for one in in_odometry):
                fault = f"has another's walks in '{self.odometry}', which is each robot's own"
                self._refuse(f"{self.path} {fault}")
                return
            learned = (_begun_since if erased else _besides)(copy, self._had)
            for own, site in reversed(pair_floors(whole, learned)):
                join(own := whole.floor_for(site, own), site)
                whole.choose(own)
            whole.sites = whole.sites or [Site(live.site.frame, live.site.name)]
        elif self._lineage is not None:
            whole.lineage = self._lineage
        site_format.write(self.path, whole)
        held = _keys_of(whole.sites) if self._shared else had
        self._had, self._held, self._edition = had, held, site_format.edition_of(self.path)
        if erased:
            self._news, self._erased_lineage = pair_floors(live, whole.sites), whole.lineage
        else:
            self._news += pair_floors(live, news)
            self._lineage = whole.lineage
        self.failure = ""


def open_building(path: str, scene: Scene | None, floor: str) -> tuple[SiteFile | None, Building]:
    """The building is on the named floor, else that of the scene's map, else the last one."""
    file = SiteFile(path, scene.frame if scene else None) if path else None
    building = (file and file.building) or Building([Site("map", floor)])
    frame = scene.frame if scene else building.site.frame
    # A floor with a new name is ordinary among others that have names.
    if file and file.building and all(bool(site.name) != bool(floor) for site in building.sites):
        cure = "name one with 'sfm-predictor memory name'" if floor else "set floor to one of them"
        log.warning(
            f"the floors in {path} have {'no ' * bool(floor)}names, so this one starts anew: {cure}"
        )
    building.go_to(frame, floor, scene.map if scene and file else None)
    return file, building


def _keys(name: str, listing: Structs) -> Ints:
    """A hash of each record, which changes when more becomes known of it."""
    when = np.column_stack([listing["stamp"], listing["time"]]).view(np.uint32)
    words = np.hstack([np.ascontiguousarray(listing["state"]).view(np.uint32), when])
    factors = np.random.default_rng([1, *name.encode()]).integers(2**62, size=words.shape[1])
    known = 4 * listing["known"] + 2 * listing["ended"] + listing["entered"]
    return np.asarray((words @ factors) << KNOWN_BITS | known)


def _keys_of(sites: list[Site]) -> Ints:
    return np.concatenate([np.zeros(0, int), *(_keys(one.name, one.listing()) for one in sites)])


def _besides(building: Building, keys: Ints) -> Iterator[Site]:
    """The floors that have other records than these, with only the others."""
    for site in building.sites:
        if (new := ~np.isin(_keys_of([site]), keys)).any():
            yield site.with_records(site.listing().compress(new))


def _begun_since(building: Building, keys: Ints) -> Iterator[Site]:
    """The floors that have walks with none of these records, with those walks and nothing else."""
    for whole in building.sites:
        listing, old = whole.listing(), np.isin(_keys_of([whole]) >> KNOWN_BITS, keys >> KNOWN_BITS)
        if len(new := listing[~np.isin(listing["walker"], listing["walker"][old])]):
            site = Site(whole.frame, whole.name)
            site.plan, site.scene, site.origin = whole.plan, whole.scene, whole.origin
            site.clock = whole.clock - new["time"].min()
            new["time"] -= new["time"].min()
            site.keep_only(new)
            yield site


def _repeats(site: Site, had: Ints) -> bool:
    """Whether a new record may repeat an old one, as when a bag is played again."""
    old = np.isin(_keys(site.name, listing := site.listing()), had)
    if not old.any():
        return False
    later = ~old & (listing["time"] > listing["time"][old].max())
    return bool((listing["stamp"][later] < listing["stamp"][old].max() - LATE).any())
