"""Which sensor calls which track what, and the id under which a track is published."""

from collections import Counter, defaultdict, deque

import numpy as np

from sfm_predictor.base.arrays import Ints, Struct
from sfm_predictor.base.geometry import norm
from sfm_predictor.forecast import PersonId
from sfm_predictor.settings.bodies import SAME_BODY
from sfm_predictor.tracking.association import NEW_ID, NO_ID
from sfm_predictor.tracking.observation import Observation, Sensor

# The chance that a tracker gives a person a new id.
ID_CHANGE = 0.1
# An id that two people have at once is taken for a class, for these seconds.
SHARED_TIME = 5.0
Id = PersonId | None


class Identities:
    """Tracks are known here by serial numbers, which are never reused."""

    def __init__(self, made_up: int = 0) -> None:
        self.labels, self._taken = dict[int, PersonId](), dict[str, int]()
        self.made_up, self._own = made_up, dict[int, PersonId]()  # the count, and each track's
        self._holders = defaultdict[Sensor, dict[Id, int]](dict)
        self._names = defaultdict[int, dict[Sensor, Id]](dict)  # of a track, the oldest first
        self._shared = defaultdict[Sensor, dict[Id, float]](dict)  # by several people, and when
        self._replaced = deque[Id](maxlen=200)

    def repeats(self, seen: Observation) -> list[int]:
        """The rows that give a person again. It also notes the ids that several people share."""
        ids, first, found, earlier = seen.ids or [], dict[Id, int](), [], self._shared[seen.sensor]
        shared = {one: at for one, at in earlier.items() if abs(seen.stamp - at) < SHARED_TIME}
        for row, person in enumerate(ids if len(set(ids)) < len(ids) else ()):
            if person is not None and (twin := first.setdefault(person, row)) < row:
                if norm(seen.positions[row] - seen.positions[twin]) < SAME_BODY:
                    found.append(row)
                else:
                    shared[person] = seen.stamp
        self._shared[seen.sensor] = shared
        return found

    def look_up(self, seen: Observation, serials: Ints) -> tuple[list[Id], Ints]:
        """The ids that tell people apart, and the row among `serials` of the track with each."""
        shared, known = self._shared[seen.sensor], self._holders[seen.sensor]
        ids = [None if one in shared else one for one in seen.ids or [None] * len(seen.positions)]
        found = np.array([NO_ID if one is None else known.get(one, NEW_ID) for one in ids], int)
        return ids, np.where(found < 0, found, serials.searchsorted(found))

    def chance(self, seen: Observation, new_id: Id, serial: int, track: Struct) -> float:
        """That a track now has that id. People who each come in their own message keep theirs."""
        if self._names[serial].get(seen.sensor) in (None, *self._shared[seen.sensor]):
            return 1.0
        due = seen.stamp - track["last_seen"] > 0.8 * track["period"] * (track["sightings"] > 1)
        return ID_CHANGE * (due and (track["confirmed"] or new_id not in self._replaced))

    def note(self, seen: Observation, ids: list[Id], serials: Ints, rows: Ints) -> Counter[str]:
        """Those rows' ids go to their tracks, and the histories stay. Counts the repairs."""
        sensor, known, repairs = seen.sensor, self._holders[seen.sensor], Counter[str]()
        for serial, person in zip(serials[rows].tolist(), [ids[n] for n in rows], strict=True):
            former = self._names[serial].get(sensor)
            if former is not None and person is not None:
                repairs["swapped ids" if person in known else "ids that changed mid-walk"] += 1
                self._replaced.append(former)
            if person is not None or sensor not in self._names[serial]:
                self._name(serial, sensor, person)
        for person in self._shared[sensor].keys() & (seen.ids or ()):  # every id is published
            bearers = serials[[one == person for one in seen.ids or ()]].tolist()
            bearer = known[person] if known.get(person) in bearers else bearers[0]
            self._name(bearer, sensor, person)
            repairs["frames with one id on several people"] += len(bearers) > 1
        return repairs

    def merge(self, kept: int, merged: int) -> bool:
        """Not if one sensor sees both, for then they are two."""
        if apart := self._names[kept].keys().isdisjoint(self._names[merged]):
            for sensor, person in [*self._names[merged].items()]:
                self._name(kept, sensor, person)
        return apart

    def remove(self, serial: int) -> None:
        for sensor, person in self._names.pop(serial).items():
            self._holders[sensor].pop(person, None)
        del self._taken[str(self.labels.pop(serial))]
        self._own.pop(serial, None)

    def _name(self, serial: int, sensor: Sensor, person: Id) -> None:
        """A track that had this id gets the other's in exchange, or else loses the sensor."""
        holders, former = self._holders[sensor], self._names[serial].get(sensor)
        changes = {holders.pop(person, serial): former, serial: person}
        holders.pop(former, None)
        for one, name in changes.items():
            self._taken.pop(str(self.labels.get(one)), None)
            self._names[one][sensor] = name
            if name is not None:
                holders[name] = one
            elif one != serial and len(self._names[one]) > 1:
                del self._names[one][sensor]
        for one in reversed(changes):
            self._label(one)

    def _label(self, serial: int) -> None:
        (topic, frame), given = next(iter(self._names[serial].items()))
        label = self._own.get(serial) if given is None else given
        if given is not None and (rival := self._taken.get(str(given))) is not None:
            (its_topic, _), its_id = next(iter(self._names[rival].items()))
            if its_id is None:  # a tracker's own id comes before one that was made up
                self._label(rival)
                del self._taken[str(given)]
            else:
                label = f"{(frame if topic == its_topic else topic) or 'tracker'}:{given}"
        while label is None or str(label) in self._taken:
            # Beside a tracker's own ids, a plain number could be one that it has yet to use.
            label = f"unnamed_{self.made_up}" if any(self._holders.values()) else self.made_up
            self._own[serial], self.made_up = label, self.made_up + 1
        self._taken[str(label)], self.labels[serial] = serial, label
