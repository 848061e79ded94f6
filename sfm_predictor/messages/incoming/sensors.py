"""What is remembered of each sensor. Several may share a topic, each in its own frame."""

from sfm_predictor.messages.faults import Faults
from sfm_predictor.messages.frames.roles import Roles
from sfm_predictor.messages.frames.transforms import TransformBuffer
from sfm_predictor.messages.incoming.heights import Heights
from sfm_predictor.messages.incoming.readings import Readings
from sfm_predictor.messages.incoming.riders import Riders
from sfm_predictor.messages.incoming.survey import Survey
from sfm_predictor.messages.wire.fields import NANOSECONDS

# A sensor is forgotten, with its warnings, once its topic has gone on without it for this long.
GONE = 3 * NANOSECONDS


class Sensor:
    def __init__(
        self, topic: str, frame: str, faults: Faults, tree: TransformBuffer, roles: Roles
    ) -> None:
        self.frame, self.heard = frame, 0
        self.readings, self.survey = Readings(topic, frame, faults), Survey(topic, frame, faults)
        self.heights, self.riders = Heights(topic, faults, tree, roles), Riders()


class Sensors:
    def __init__(self, faults: Faults, tree: TransformBuffer, roles: Roles) -> None:
        self._faults, self._tree, self._roles = faults, tree, roles
        self._topics: dict[str, dict[str, Sensor]] = {}  # by frame, the last heard last

    def heard(self, topic: str, frame: str, arrival: int) -> Sensor:
        """A message that names no frame is from the topic's last sensor."""
        sensors = self._topics.setdefault(topic, {})
        frame = frame or next(reversed(sensors), "")
        if frame not in sensors:
            sensors[frame] = Sensor(topic, frame, self._faults, self._tree, self._roles)
        sensor = sensors[frame] = sensors.pop(frame)
        sensor.heard = arrival
        while abs(arrival - (oldest := next(iter(sensors.values()))).heard) > GONE:
            del sensors[oldest.frame]
            for kind in (oldest.readings.fault, oldest.survey.fault):
                self._faults.judge(kind, "")
        return sensor
