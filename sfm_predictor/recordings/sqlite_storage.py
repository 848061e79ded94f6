"""rosbag2's SQLite files."""

import contextlib
import sqlite3
from collections.abc import Collection, Iterator
from pathlib import Path

from sfm_predictor.recordings.storage import RawMessage, Topic


class SqliteStorage:
    def __init__(self, path: Path) -> None:
        self._uri = f"{path.resolve().as_uri()}?immutable=1"
        with self._connect() as database:
            definitions = {}
            if database.execute("PRAGMA table_info(message_definitions)").fetchall():
                query = "SELECT topic_type, encoded_message_definition FROM message_definitions"
                definitions = dict(database.execute(query))
            counts = dict(database.execute("SELECT topic_id, count(*) FROM messages GROUP BY 1"))
            rows = database.execute("SELECT id, name, type FROM topics").fetchall()
        self._names = {key: name for key, name, _ in rows}
        self.topics = [
            Topic(name, kind, definitions.get(kind, ""), counts.get(key, 0))
            for key, name, kind in rows
        ]

    def messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        keys = ",".join(str(int(key)) for key, name in self._names.items() if name in topics)
        query = f"SELECT topic_id, timestamp, data FROM messages WHERE topic_id IN ({keys})"
        with self._connect() as database:
            for key, arrival, data in database.execute(f"{query} ORDER BY timestamp"):
                yield RawMessage(self._names[key], arrival, data)

    def _connect(self) -> contextlib.closing[sqlite3.Connection]:
        return contextlib.closing(sqlite3.connect(self._uri, uri=True))
