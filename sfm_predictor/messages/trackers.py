"""The registry: one entry for each message type that can hold people."""

from typing import NamedTuple

from sfm_predictor.messages.detections import Decoder, Layout
from sfm_predictor.messages.marker_decoder import decode_markers


class Entry(NamedTuple):
    decode: Decoder
    # Whether the type can mean nothing else, so that the node may subscribe unasked.
    only_people: bool = True


REGISTRY: dict[str, Entry] = {
    "people_msgs/msg/People": Entry(
        Layout(items="people", id="name", position="position", velocity="velocity")
    ),
    "geometry_msgs/msg/PoseArray": Entry(Layout(items="poses", position="position"), False),
    "visualization_msgs/msg/MarkerArray": Entry(decode_markers, False),
}


def entry_for(type_name: str) -> Entry | None:
    return REGISTRY.get(type_name)
