"""Which tracker calls which track what, and the id under which a track is published."""

from collections.abc import Iterable, Mapping

from sfm_predictor.forecast import PersonId


class Identities:
    """Tracks are known here by serial numbers, which are never reused."""

    def __init__(self) -> None:
        self._serials: dict[str, dict[PersonId | None, int]] = {}
        # For each track, the id that each source gives it, in order of joining. None: no id.
        self._names: dict[int, dict[str, PersonId | None]] = {}
        self._labels: dict[int, PersonId] = {}
        self._taken: dict[str, int] = {}
        self._made_up: dict[int, PersonId] = {}
        self._next_label = 0

    def find(self, source: str, ids: Iterable[PersonId | None]) -> list[int]:
        """The serial of each id, or -1."""
        known = self._serials.get(source, {})
        return [known.get(person, -1) for person in ids]

    def labels(self, serials: Iterable[int]) -> tuple[PersonId, ...]:
        return tuple(map(self._labels.__getitem__, serials))

    def label(self, serial: int) -> PersonId:
        return self._labels[serial]

    def sources(self, serial: int) -> Mapping[str, PersonId | None]:
        return self._names[serial]

    def is_bare(self, serial: int, source: str) -> bool:
        """Whether `source` already follows this track, and with no id."""
        return self._names.get(serial, {}).get(source, "") is None

    def successor(self) -> "Identities":
        """An empty one, which does not give out the same ids again."""
        fresh = Identities()
        fresh._next_label = self._next_label
        return fresh

    def merge(self, kept: int, merged: int) -> None:
        for source, person in list(self._names[merged].items()):
            self._forget_id(source, self._names[merged].pop(source))
            self.name(kept, source, person)

    def name(self, serial: int, source: str, person: PersonId | None) -> None:
        """From now on `source` calls this track `person`."""
        names = self._names.setdefault(serial, {})
        if source in names and names[source] == person:
            return
        self._forget_id(source, names.get(source))
        names[source] = person
        if person is not None:
            self._serials.setdefault(source, {})[person] = serial
        if next(iter(names)) == source:
            self._relabel(serial)

    def exchange(self, serial: int, source: str, person: PersonId) -> None:
        """Give a track the id of another, which gets its id in return."""
        other, former = self._serials[source][person], self._names[serial][source]
        if other != serial:
            self.name(other, source, None)
            self.name(serial, source, person)
            self.name(other, source, former)

    def keep_among(self, serials: list[int], source: str, person: PersonId) -> None:
        """See that one of these tracks, if there are any, has an id that they all came with."""
        (holder,) = self.find(source, [person])
        if serials and holder not in serials:
            if holder >= 0:
                self.name(holder, source, None)
            self.name(serials[0], source, person)

    def renumber(self, old: int, new: int) -> None:
        names, label = self._names.pop(old), self._labels.pop(old)
        self._names[new], self._labels[new], self._taken[str(label)] = names, label, new
        self._made_up.pop(old, None)
        for source, person in names.items():
            if person is not None:
                self._serials[source][person] = new

    def unname(self, serial: int, source: str) -> None:
        """`source` no longer follows this track, though another does."""
        names = self._names[serial]
        was_first = next(iter(names)) == source
        self._forget_id(source, names.pop(source))
        if was_first:
            self._relabel(serial)

    def remove(self, serial: int) -> None:
        for source, person in self._names.pop(serial).items():
            self._forget_id(source, person)
        self._release_label(serial)
        del self._labels[serial]
        self._made_up.pop(serial, None)

    def _forget_id(self, source: str, person: PersonId | None) -> None:
        if person is not None:
            self._serials[source].pop(person, None)

    def _release_label(self, serial: int) -> None:
        if self._taken.get(label := str(self._labels.get(serial))) == serial:
            del self._taken[label]

    def _relabel(self, serial: int) -> None:
        self._release_label(serial)
        source, label = next(iter(self._names[serial].items()))
        if label is None:
            label = self._make_up(serial)
        rival = self._taken.get(str(label))
        if rival is not None and next(iter(self._names[rival].values()), 0) is None:
            self._made_up.pop(rival, None)
            self._relabel(rival)  # a tracker's own id comes before one that was made up
        elif rival is not None and next(iter(self._names[rival]), None) != source:
            label = f"{source or 'tracker'}:{label}"  # two trackers count from the same number
        self._labels[serial] = label
        self._taken[str(label)] = serial

    def _make_up(self, serial: int) -> PersonId:
        """A track that has had a tracker's id for a while gets its own label back."""
        if serial not in self._made_up or str(self._made_up[serial]) in self._taken:
            while str(self._next_label) in self._taken:
                self._next_label += 1
            # Beside a tracker's own ids, a plain number could be one that it has yet to use.
            number, self._next_label = self._next_label, self._next_label + 1
            self._made_up[serial] = f"unnamed_{number}" if self._serials else number
        return self._made_up[serial]
