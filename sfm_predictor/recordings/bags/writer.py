"""Writes MCAP bags."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml
from mcap.writer import Writer

from sfm_predictor.recordings.bags.definitions import definition_of


class McapWriter:
    """Writes serialised messages, with the definitions that viewers need."""

    def __init__(self, writer: Any) -> None:
        self._writer = writer
        self._channels: dict[str, int] = {}

    def write(
        self, topic: str, type_name: str, stamp: int, data: bytes, latched: bool = False
    ) -> None:
        if topic not in self._channels:
            definition = definition_of(type_name)
            schema = self._writer.register_schema(type_name, "ros2msg", definition.encode())
            metadata = {"offered_qos_profiles": _qos(latched)}
            self._channels[topic] = self._writer.register_channel(topic, "cdr", schema, metadata)
        self._writer.add_message(self._channels[topic], max(stamp, 0), data, max(stamp, 0))


def _qos(latched: bool) -> str:
    """The profile in rmw's numbers, which every rosbag2 reads: keep last, reliable, automatic."""
    unset = {"sec": 0, "nsec": 0}
    profile = {
        "history": 1,
        "depth": 1 if latched else 10,
        "reliability": 1,
        "durability": 1 if latched else 2,
        "liveliness": 1,
        "avoid_ros_namespace_conventions": False,
    }
    times = ("deadline", "lifespan", "liveliness_lease_duration")
    return yaml.safe_dump([profile | {name: dict(unset) for name in times}])


@contextlib.contextmanager
def open_mcap(path: Path) -> Iterator[McapWriter]:
    with path.open("wb") as file:
        writer = Writer(file)
        writer.start(profile="ros2", library="sfm_predictor")
        yield McapWriter(writer)
        writer.finish()
