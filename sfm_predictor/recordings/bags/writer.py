"""Writes MCAP bags."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from mcap.writer import Writer

from sfm_predictor.recordings.bags.definitions import definition_of

# A profile in rmw's numbers, which every rosbag2 reads: keep last, reliable, automatic.
_QOS = """- history: 1
  depth: %d
  reliability: 1
  durability: %d
  deadline: {sec: 0, nsec: 0}
  lifespan: {sec: 0, nsec: 0}
  liveliness: 1
  liveliness_lease_duration: {sec: 0, nsec: 0}
  avoid_ros_namespace_conventions: false
"""


class McapWriter(Writer):
    """Writes serialised messages, with the definitions that viewers need."""

    def __init__(self, file: IO[bytes]) -> None:
        super().__init__(file)
        self._channels: dict[str, int] = {}

    def write(
        self, topic: str, type_name: str, stamp: int, data: bytes, latched: bool = False
    ) -> None:
        if topic not in self._channels:
            schema = self.register_schema(type_name, "ros2msg", definition_of(type_name).encode())
            metadata = {"offered_qos_profiles": _QOS % ((1, 1) if latched else (10, 2))}
            self._channels[topic] = self.register_channel(topic, "cdr", schema, metadata)
        self.add_message(self._channels[topic], max(stamp, 0), data, max(stamp, 0))


@contextlib.contextmanager
def open_mcap(path: Path) -> Iterator[McapWriter]:
    with path.open("wb") as file:
        writer = McapWriter(file)
        writer.start(profile="ros2", library="sfm_predictor")
        yield writer
        writer.finish()
