"""Keeps apart the transforms of several robots that use the same names for their frames."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from sfm_predictor.messages.faults import Faults

Edges = Callable[[list[str]], Iterable[tuple[str, str]]]


def namespaces_of(topic: str) -> list[str]:
    """The topic's namespaces, from the innermost to the root, which is empty."""
    parts = topic.strip("/").split("/")[:-1]
    return ["".join(f"/{part}" for part in parts[:depth]) for depth in range(len(parts), -1, -1)]


def keep_apart(
    people_topics: list[str], tf_topics: list[str], edges_of: Edges, faults: Faults
) -> dict[str, dict[str, str]]:
    """For each topic, the frames to rename. The robot of the first people keeps its names.

    The root of another robot's tree, such as map, stays shared, unless it is its odometry.
    """
    groups: dict[str, list[str]] = defaultdict(list)
    for topic in sorted(tf_topics):
        groups[namespaces_of(topic)[0]].append(topic)
    if len(groups) < 2:
        return {}
    homes = [home for home in namespaces_of(people_topics[0]) if home in groups]
    taken: set[str] = set()
    renamed: dict[str, dict[str, str]] = {}
    for space in [*homes, *(one for one in groups if one not in homes)]:
        edges = set(edges_of(groups[space]))
        children = {child for _, child in edges}
        clashing = children & taken
        if clashing and space not in homes:
            clashing = children | {parent for parent, _ in edges if "odom" in parent}
            if not homes:
                faults.warn(
                    "namespaces",
                    f"{people_topics[0]} is in no robot's namespace, so it is read with the "
                    f"transforms of {next(iter(groups))}, and not those of {space}",
                )
        # A name that no search for a robot's prefix finds.
        renamed[space] = {frame: f"{frame} (of {space or '/'})" for frame in clashing}
        taken |= children - clashing
    aliases = {topic: renamed[space] for space, topics in groups.items() for topic in topics}
    for topic in people_topics:
        home = next((one for one in namespaces_of(topic) if one in groups), None)
        aliases[topic] = {} if home is None else renamed[home]
    return aliases
