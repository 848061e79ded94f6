"""Messages for tests, and bags that hold them."""

from types import SimpleNamespace

import numpy as np
from mcap.writer import Writer
from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from transforms3d.euler import euler2quat

from sfm_predictor.base.yaml_files import read_yaml
from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.recordings.bags.definitions import LAYOUTS, expand
from sfm_predictor.settings.config import InputConfig

TEST_LAYOUTS = {
    "nav2_msgs": {
        "CostmapFilterInfo": "Header header, uint8 type, string filter_mask_topic, "
        "float32 base, float32 multiplier"
    },
    "tf2_msgs": {"TFMessage": "TransformStamped[] transforms"},
    "home_msgs": {
        "Walkers": "Header header, Walker[] all",
        "Walker": "int32 badge, float32[2] at",
        "Guest": "Header header, Pose pose, float64 yaw, float64 reach, float64[] spread",
    },
}
DEFINITIONS = expand(read_yaml(LAYOUTS) | TEST_LAYOUTS)
TYPES = get_typestore(Stores.ROS2_JAZZY)
for _name, _text in DEFINITIONS.items():
    TYPES.register(get_types_from_msg(_text, _name))


def make(type_name, store=TYPES, /, **values):
    """A message whose other fields are zero. Nested messages are given as dicts."""
    name = type_name if "/msg/" in type_name else type_name.replace("/", "/msg/")
    fields = store.fielddefs[name][1]
    assert set(values) <= {field for field, _ in fields}, set(values)
    return store.types[name](
        **{field: _value(kind, values.get(field), store) for field, kind in fields}
    )


def _value(kind, given, store):
    node, detail = kind
    if node.name == "BASE":
        return given if given is not None else "" if detail[0] == "string" else 0
    if node.name == "NAME":
        return given if hasattr(given, "__msgtype__") else make(detail, store, **(given or {}))
    element, length = detail
    items = given if given is not None else [None] * (length if node.name == "ARRAY" else 0)
    values = [_value(element, item, store) for item in items]
    if element[0].name == "BASE" and element[1][0] != "string":
        return np.array(values, element[1][0])
    return values


def header(seconds, frame="odom"):
    sec, nanosec = divmod(round(seconds * 1e9), 10**9)
    return {"stamp": {"sec": sec, "nanosec": nanosec}, "frame_id": frame}


def xyz(point):
    return dict(zip("xyz", map(float, point), strict=False))


def pose_array(seconds, points, frame="odom"):
    poses = [{"position": xyz(point)} for point in points]
    return make("geometry_msgs/PoseArray", header=header(seconds, frame), poses=poses)


def people(seconds, named_points, frame="odom"):
    items = [
        {"name": name, "position": xyz(at), "reliability": 1} for name, at in named_points.items()
    ]
    return make("people_msgs/People", header=header(seconds, frame), people=items)


def in_frame(point, x, y, yaw):
    """A point as seen from a pose."""
    dx, dy = point[0] - x, point[1] - y
    return [dx * np.cos(yaw) + dy * np.sin(yaw), dy * np.cos(yaw) - dx * np.sin(yaw)]


def grid(cells, frame="map", resolution=0.1, origin=(0, 0)):
    info = {"resolution": resolution, "width": cells.shape[1], "height": len(cells)}
    info["origin"] = {"position": xyz(origin), "orientation": {"w": 1}}
    message = make("nav_msgs/OccupancyGrid", header=header(1, frame), info=info)
    message.data = cells.astype(np.int8).ravel()
    return message


def tf(seconds, parent, child, x=0.0, y=0.0, yaw=0.0):
    pose = {"translation": xyz([x, y]), "rotation": {"z": np.sin(yaw / 2), "w": np.cos(yaw / 2)}}
    one = {"header": header(seconds, parent), "child_frame_id": child, "transform": pose}
    return make("tf2_msgs/TFMessage", transforms=[one])


def serialise(message):
    return bytes(TYPES.serialize_cdr(message, message.__msgtype__))


def write_bag(path, events, definitions=True, **options):
    """`events` are (arrival in seconds, topic, message)."""
    with path.open("wb") as file:
        writer, channels = Writer(file, **options), {}
        writer.start(profile="ros2")
        for arrival, topic, message in events:
            if topic not in channels:
                kind = message.__msgtype__
                text = TYPES.generate_msgdef(kind, ros_version=2)[0] if definitions else ""
                schema = writer.register_schema(kind, "ros2msg", text.encode())
                channels[topic] = writer.register_channel(topic, "cdr", schema)
            data = message.data if isinstance(message, SimpleNamespace) else serialise(message)
            writer.add_message(channels[topic], round(arrival * 1e9), data, 0)
        writer.finish()
    return path


def cost_at(message, x, y):
    info = message.info
    column, row = (
        np.array([x - info.origin.position.x, y - info.origin.position.y]) / info.resolution
    ).astype(int)
    return message.data[row * info.width + column]


def turn(yaw=0.0, pitch=0.0, roll=0.0):
    """A quaternion's fields."""
    return dict(zip("wxyz", euler2quat(roll, pitch, yaw).tolist(), strict=True))


# From a level camera that looks along x, to its optical frame.
OPTICAL = turn(yaw=-np.pi / 2, roll=-np.pi / 2)


def mounted(child, rotation, parent="odom"):
    one = {
        "header": header(1, parent),
        "child_frame_id": child,
        "transform": {"rotation": rotation},
    }
    return make("tf2_msgs/TFMessage", transforms=[one])


def boxed(label, at, size=(0, 0, 0), orientation=None, covariance=None, score=0.9, id=""):
    """The fields of a vision_msgs/Detection3D."""
    result = {"hypothesis": {"class_id": label, "score": score}, "pose": {"covariance": covariance}}
    centre = {"position": xyz(at), "orientation": orientation}
    return {"id": id, "results": [result], "bbox": {"center": centre, "size": xyz(size)}}


def boxes(*items, frame="odom", seconds=1):
    return make("vision_msgs/Detection3DArray", header=header(seconds, frame), detections=items)


def observed(message, rotation=None, **options):
    """In odom, from which the frame `sensor` is turned by `rotation`."""
    intake = Intake("odom", InputConfig(**options), 0)
    intake.add_transforms(mounted("sensor", rotation), True, 10**9)
    intake.add_people("/in", message.__msgtype__, message, 10**9)
    (frame,) = intake.ready(None)
    return frame.observation
