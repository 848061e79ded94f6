"""Which sensor calls which track what, and the id under which a track is published."""

from collections import defaultdict, deque

from sfm_predictor.base.geometry import norm
from sfm_predictor.forecast import PersonId
from sfm_predictor.tracking.observation import Observation, Sensor

# One id twice, this close in metres, is one person reported twice.
SAME_SPOT = 0.2
# Seconds for which an id that was on two people at once is taken to be their class.
SHARED_TIME = 5.0


class Identities:
    """Tracks are known here by serial numbers, which are never reused."""

    def __init__(self, made_up: int = 0) -> None:
        self.holders: dict[Sensor, dict[PersonId | None, int]] = defaultdict(dict)
        # For each track, the id that each sensor gives it, in order of joining. None: no id.
        self.names: dict[int, dict[Sensor, PersonId | None]] = defaultdict(dict)
        self.shared: dict[Sensor, dict[PersonId, float]] = defaultdict(dict)  # and when it last was
        self.replaced = deque[PersonId](maxlen=200)  # ids whose track another has taken over
        self.labels, self._taken = dict[int, PersonId](), dict[str, int]()
        self.made_up, self._own = made_up, dict[int, PersonId]()

    def repeats(self, seen: Observation) -> list[int]:
        """The rows that give a person again. It also notes the ids that several people share."""
        ids, earlier, first, found = (
            seen.ids or [],
            self.shared[seen.sensor],
            dict[PersonId, int](),
            [],
        )
        shared = {one: at for one, at in earlier.items() if abs(seen.stamp - at) < SHARED_TIME}
        for row, person in enumerate(ids if len(set(ids)) < len(ids) else ()):
            if person is not None and (twin := first.setdefault(person, row)) < row:
                if norm(seen.positions[row] - seen.positions[twin]) < SAME_SPOT:
                    found.append(row)
                else:
                    shared[person] = seen.stamp
        self.shared[seen.sensor] = shared
        return found

    def name(self, serial: int, sensor: Sensor, person: PersonId | None) -> None:
        """From now on `sensor` calls this track `person`, and no other."""
        if (former := self.holders[sensor].get(person, serial)) != serial:
            del self.names[former][sensor]
            self.names[former] = self.names[former] or {sensor: None}
            self._relabel(former)
        self.holders[sensor].pop(self.names[serial].get(sensor), None)
        self.names[serial][sensor] = person
        if person is not None:
            self.holders[sensor][person] = serial
        if next(iter(self.names[serial])) == sensor:
            self._relabel(serial)

    def remove(self, serial: int) -> None:
        for sensor, person in self.names.pop(serial).items():
            self.holders[sensor].pop(person, None)
        del self._taken[str(self.labels.pop(serial))]
        self._own.pop(serial, None)

    def _relabel(self, serial: int) -> None:
        if self._taken.get(old := str(self.labels.get(serial))) == serial:
            del self._taken[old]
        (topic, frame), given = next(iter(self.names[serial].items()))
        label, rival = (
            self._own.get(serial) if given is None else given,
            self._taken.get(str(given)),
        )
        if given is not None and rival is not None:
            (its_topic, _), its_id = next(iter(self.names[rival].items()))
            if its_id is None:  # a tracker's own id comes before one that was made up
                self._taken[str(given)], self.labels[serial] = serial, given
                return self._relabel(rival)
            label = f"{(frame if topic == its_topic else topic) or 'tracker'}:{given}"
        while label is None or str(label) in self._taken:
            # Beside a tracker's own ids, a plain number could be one that it has yet to use.
            label = f"unnamed_{self.made_up}" if any(self.holders.values()) else self.made_up
            self._own[serial], self.made_up = label, self.made_up + 1
        self._taken[str(label)], self.labels[serial] = serial, label
        return None
