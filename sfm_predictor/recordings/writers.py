"""CSV and MCAP output."""

import contextlib
import functools
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np
from mcap.writer import Writer
from rosbags.typesys import Stores, get_typestore

from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.fields import NANOSECONDS


@functools.lru_cache(4096, typed=True)
def cell(value: object) -> str:
    """A CSV cell that a spreadsheet shows as it is, and never runs as a formula."""
    text = str(value)
    if text.lstrip().startswith(("=", "+", "-", "@")) and not text.removeprefix("-").isdigit():
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if set(text) & set(',;"\n\r\t') else text


def seconds(stamp: int) -> str:
    """Nanoseconds as exact decimal seconds."""
    whole, part = divmod(abs(stamp), NANOSECONDS)
    return f"{'-' if stamp < 0 else ''}{whole}.{f'{part:09d}'.rstrip('0') or '0'}"


def write_forecast_rows(file: IO[str], stamp: int, forecast: Forecast) -> None:
    """`t,id,ahead,x,y,intention,destination`."""
    # One format string for each person is several times faster than a call for each row.
    middles = [f"{ahead:.6g},%.3f,%.3f" for ahead in forecast.times.tolist()]
    paths = np.reshape(forecast.path, (-1, 2 * len(middles))).tolist()
    people = zip(
        forecast.ids, forecast.intentions, forecast.likely_destinations(), paths, strict=True
    )
    time = seconds(stamp)
    for person, intention, destination, path in people:
        start = f"{time},{cell(person)},".replace("%", "%%")
        end = f",{intention},{cell(destination)}\n".replace("%", "%%")
        file.write((start + (end + start).join(middles) + end) % tuple(path))


class McapWriter:
    """Writes serialised standard messages, with the definitions that viewers need."""

    def __init__(self, writer: Any) -> None:
        self._writer = writer
        self._types = get_typestore(Stores.ROS2_JAZZY)
        self._channels: dict[str, int] = {}

    def write(self, topic: str, type_name: str, stamp: int, data: bytes) -> None:
        if topic not in self._channels:
            definition = self._types.generate_msgdef(type_name, ros_version=2)[0]
            schema = self._writer.register_schema(type_name, "ros2msg", definition.encode())
            metadata = {"offered_qos_profiles": ""}
            self._channels[topic] = self._writer.register_channel(topic, "cdr", schema, metadata)
        self._writer.add_message(self._channels[topic], max(stamp, 0), data, max(stamp, 0))


@contextlib.contextmanager
def open_mcap(path: Path) -> Iterator[McapWriter]:
    with path.open("wb") as file:
        writer = Writer(file)
        writer.start(profile="ros2", library="sfm_predictor")
        yield McapWriter(writer)
        writer.finish()
