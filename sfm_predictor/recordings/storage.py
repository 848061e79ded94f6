"""What each kind of bag file offers, whatever its format."""

from collections.abc import Collection, Iterator
from typing import NamedTuple, Protocol


class Topic(NamedTuple):
    name: str
    type_name: str
    definition: str  # .msg or IDL text; empty in older bags
    messages: int
    ros1: bool = False


class RawMessage(NamedTuple):
    topic: str
    arrival: int  # nanoseconds
    data: bytes


class Storage(Protocol):
    topics: list[Topic]

    def messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        """In order of arrival, without loading the file."""
