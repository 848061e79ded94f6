"""ROS4HRI: a topic lists who is there, perhaps only once, and the transforms say where."""

from collections.abc import Iterator

from sfm_predictor.messages.frames.transforms import TransformBuffer
from sfm_predictor.messages.incoming.detections import Detection
from sfm_predictor.messages.wire.fields import forward

_PREFIXES = {"persons": "person", "faces": "face", "voices": "voice"}
# REP 155 points the x of these forward, and gives the others' orientation no meaning.
_ORIENTED = ("body", "face")


def moved_people(topic: str, roster: dict[str, int], tree: TransformBuffer) -> Iterator[Detection]:
    """Those who have a new transform. The `roster` keeps each id's last stamp that was read."""
    prefix = next((_PREFIXES[part] for part in topic.split("/") if part in _PREFIXES), "body")
    for person, stamp in roster.items():
        edge = tree.edges.get(f"{prefix}_{person}")
        if edge is not None and edge.stamps[-1] != stamp:
            roster[person] = edge.stamps[-1]
            x, y, z, *rotation = edge.poses[-1].tolist()
            heading = forward(*rotation) if prefix in _ORIENTED else None
            known = {"heading": heading} if heading else {}
            yield Detection(edge.stamps[-1], edge.parent, person, (x, y, z), known)
