"""MCAP files."""

from collections.abc import Collection, Iterator
from pathlib import Path

from mcap.reader import make_reader

from sfm_predictor.recordings.storage import RawMessage, Topic


class McapStorage:
    def __init__(self, path: Path) -> None:
        self._path = path
        with path.open("rb") as file:
            summary = make_reader(file).get_summary()
        counts = summary.statistics.channel_message_counts
        self.topics = [
            Topic(channel.topic, schema.name, schema.data.decode(), counts.get(channel.id, 0))
            for channel in summary.channels.values()
            if (schema := summary.schemas.get(channel.schema_id))
        ]

    def messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        with self._path.open("rb") as file:
            for _, channel, message in make_reader(file).iter_messages(list(topics)):
                yield RawMessage(channel.topic, message.log_time, message.data)
