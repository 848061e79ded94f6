"""Keeps a `Building` across restarts, in a file that other robots may be writing too."""

import logging

import numpy as np

from sfm_predictor.base.arrays import Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import home_expanded
from sfm_predictor.base.locking import locked, remove_leftovers
from sfm_predictor.scene import site_format
from sfm_predictor.scene.building import Building
from sfm_predictor.scene.listing import Listing
from sfm_predictor.scene.merging import join, pair_floors
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import Site
from sfm_predictor.scene.site_format import Contents, contents_of

# Seconds by which a reading may be behind another tracker's.
LATE = 2.0
_log = logging.getLogger("sfm_predictor")


class SiteFile:
    """A file that could not be read is reported and never written.

    While nobody else writes it, a save replaces it. From then on, a save adds to it what was
    learned since the last, and `take_news` gives what the others added.
    """

    def __init__(self, path: str, frame: str | None) -> None:
        """With no `frame`, the file's own is accepted."""
        self.path = home_expanded(path)
        self.building: Building | None = None
        self.writable, self.failure = True, ""
        self._shared, self._edition = False, site_format.edition_of(self.path)
        self._news: list[tuple[Site | None, Site]] = []
        remove_leftovers(self.path)
        if self.path.exists():
            try:
                self.building = site_format.read(self.path, frame)
            except InputError as error:
                self.refuse(str(error))
        # The records that this process had at its last save, and those that the file then had.
        self._had = self._held = _keys_of(self.building.sites if self.building else [])

    def refuse(self, reason: str) -> None:
        self.writable = False
        self.failure = f"{self.path} {reason}. It is left as it is, and nothing learned is saved"
        _log.warning(self.failure)

    def save(self, contents: Contents, live: Building) -> bool:
        """A failure, such as a full disk, is a warning and leaves the earlier file whole."""
        try:
            self.write(contents, live)
        except InputError as error:
            _log.warning(error)
            return False
        return self.writable

    def write(self, contents: Contents, live: Building) -> None:
        """`contents` are a copy of `live`, which is only read."""
        if not self.writable:
            return
        try:
            with locked(self.path):
                self._write(contents, live)
        except (OSError, InputError) as error:
            self.failure = f"the site memory was not saved to {self.path}: {error}"
            raise InputError(self.failure) from None
        self.failure = ""

    def take_news(self, live: Building) -> None:
        """On the thread that uses it, and not during a save."""
        news, self._news = self._news, []
        for own, site in news:
            join(live, own if own in live.sites else None, site)

    def _write(self, contents: Contents, live: Building) -> None:
        lists = site_format.listings_in(contents)
        had = held = np.concatenate([_keys(*one) for one in lists])
        news: list[Site] = []
        if self.path.exists():
            changed = site_format.edition_of(self.path) != self._edition
            replayed = any(_repeats(*one, self._had) for one in lists)
            self._shared |= changed or replayed
        if self._shared and self.path.exists():
            whole = site_format.read_or_blame(self.path)
            news, learned = _besides(contents_of(whole), self._held), _besides(contents, self._had)
            for own, site in reversed(pair_floors(whole, learned)):
                whole.choose(join(whole, own, site))
            contents, held = contents_of(whole), _keys_of(whole.sites)
        site_format.write(self.path, contents)
        self._had, self._held, self._edition = had, held, site_format.edition_of(self.path)
        self._news += pair_floors(live, news)


def open_building(path: str, scene: Scene | None, floor: str) -> tuple[SiteFile | None, Building]:
    """On the named floor, else that of the scene's map, else where the robot last was."""
    file = SiteFile(path, scene.frame if scene else None) if path else None
    building = (file and file.building) or Building([Site("map", floor)])
    frame = scene.frame if scene else building.site.frame
    # A floor with a new name is ordinary among others that have names.
    if file and file.building and all(bool(site.name) != bool(floor) for site in building.sites):
        cure = "name one with 'sfm-predictor memory name'" if floor else "set floor to one of them"
        _log.warning(
            f"the floors in {path} have {'no ' * bool(floor)}names, so this one starts anew: {cure}"
        )
    building.go_to(frame, floor, scene.map if scene and file else None)
    return file, building


def _keys(name: str, listing: Listing) -> Ints:
    """A hash of each record, which changes when more becomes known of it."""
    flags = np.column_stack([listing.known, listing.ended, listing.entered]).astype(np.uint32)
    when = np.column_stack([listing.stamps, listing.times]).view(np.uint32)
    words = np.hstack([np.ascontiguousarray(listing.states).view(np.uint32), when, flags])
    factors = np.random.default_rng([1, *name.encode()]).integers(2**62, size=words.shape[1])
    return np.asarray(words @ factors)


def _keys_of(sites: list[Site]) -> Ints:
    each = (_keys(site.name, Listing.of(site.records)) for site in sites)
    return np.concatenate([np.zeros(0, int), *each])


def _besides(contents: Contents, keys: Ints) -> list[Site]:
    """The floors that have other records than these, with only the others."""
    sites = site_format.building_of(contents).sites
    for site in sites:
        listing = Listing.of(site.records)
        site.records = listing.rows(~np.isin(_keys(site.name, listing), keys)).filed()
    return [site for site in sites if site.records.added.any()]


def _repeats(name: str, listing: Listing, had: Ints) -> bool:
    """Whether a new record may repeat an old one, as when a bag is played again."""
    old = np.isin(_keys(name, listing), had)
    if not old.any():
        return False
    later = ~old & (listing.times > listing.times[old].max())
    return bool((listing.stamps[later] < listing.stamps[old].max() - LATE).any())
