"""Reads rosbag2's SQLite files, also those that are cut short."""

import contextlib
import os
import shutil
import sqlite3
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from sfm_predictor.base.errors import InputError
from sfm_predictor.recordings.bags.storage import RawMessage, Topic, warn_cut_short

SQLITE = b"SQLite format 3\0"


class SqliteStorage:
    def __init__(self, path: Path, scratch: Path) -> None:
        with path.open("rb") as database:
            header = database.read(32)
        size, page = path.stat().st_size, int.from_bytes(header[16:18], "big")
        page = page if page > 1 else 65_536
        self._path, self._whole = path, page * int.from_bytes(header[28:32], "big") <= size
        self._uri, copy = f"{path.resolve().as_uri()}?immutable=1", scratch / f"mended-{path.name}"
        journals = [Path(f"{path}-wal"), Path(f"{path}-journal")]
        journals = [one for one in journals if one.exists() and one.stat().st_size]
        if journals or not self._whole:  # the recorder died, and mending writes, so it is on a copy
            self._uri = shutil.copyfile(path, copy).as_uri()
        if not self._whole:
            warn_cut_short(path)
            os.truncate(copy, size - size % page)  # SQLite would fill half a page with zeros
            self._uri += "?immutable=1"
        for journal in journals:
            shutil.copyfile(journal, scratch / f"mended-{journal.name}")
        tables = {name for (name,) in self._rows("SELECT name FROM sqlite_master")}
        if "topics" not in tables and self._whole:
            raise InputError(f"{path} is a database, but no bag: name a bag")
        query = "SELECT topic_type, encoded_message_definition FROM message_definitions"
        definitions = dict(self._rows(query)) if "message_definitions" in tables else {}
        counts = Counter(key for (key,) in self._rows("SELECT topic_id FROM messages NOT INDEXED"))
        rows = list(self._rows("SELECT id, name, type FROM topics"))
        self._names = {key: name for key, name, _ in rows}
        self.topics = [
            Topic(name, kind, definitions.get(kind, ""), counts[key]) for key, name, kind in rows
        ]

    def messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        keys = ",".join(str(int(key)) for key, name in self._names.items() if name in topics)
        # The index of a damaged file cannot be trusted, and rows were added as they arrived.
        hint, order = ("", "ORDER BY timestamp") if self._whole else ("NOT INDEXED", "")
        query = "SELECT topic_id, timestamp, data FROM messages"
        query += f" {hint} WHERE topic_id IN ({keys}) {order}"
        for key, arrival, data in self._rows(query):
            yield RawMessage(self._names[key], arrival, data)

    def _rows(self, query: str) -> Iterator[Any]:
        with contextlib.closing(sqlite3.connect(self._uri, uri=True)) as database:
            try:
                # This makes SQLite accept a file that is shorter than its header says.
                database.execute("PRAGMA writable_schema = ON")
                yield from database.execute(query)
            except sqlite3.DatabaseError:
                self._whole = False
                warn_cut_short(self._path)
