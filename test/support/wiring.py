"""A walker as miswired trackers report them. Bags and live tests both play these."""

import numpy as np

from support.messages import boxed, boxes, header, make, people, pose_array, tf, xyz

START = 1000.0
JOINTS = np.array([[0.15 * (-1) ** k, 0, 0.1 * k - 0.9] for k in range(18)])


def walker(t):
    return np.array([4.0, 3 - 1.1 * t, 0.9])


def events(message_at, rate=15, seconds=6, transforms=None):
    """`message_at` and `transforms` take the stamp, and the seconds since the start."""
    listed = []
    for t in np.arange(seconds * rate) / rate:
        listed += [(START + t, "/tf", one) for one in (transforms or driving)(START + t, t)]
        listed.append((START + t + 0.01, "/people", message_at(START + t, t)))
    return listed


def driving(stamp, t):
    return [tf(stamp, "odom", "base_link", 0.4 * t)]


def from_the_robot(stamp, t, scale=1.0, frame="base_link"):
    return pose_array(stamp, [scale * (walker(t) - [0.4 * t, 0, 0])], frame)


def in_a_camera(stamp, t, frame):
    x, y, z = walker(t)
    return pose_array(stamp, [[-y, -z, x]], frame)


def overflowing(stamp, t):
    message = from_the_robot(stamp, t)
    message.header.stamp.nanosec = round(stamp * 1e9) % 2**32
    return message


def with_zeros(stamp, t):
    seen = [0, 0, 0] if 3 < t < 4 else walker(t)
    return people(stamp, {"ada": seen, "spare": [0, 0, 0]})


def flickering(stamp, t):
    return boxes(boxed("chair" if 2 < t < 5 else "person", walker(t), id="4"), seconds=stamp)


def skeleton(stamp, t, name):
    """`name` gives a joint's namespace and id."""
    joints = walker(t) + JOINTS
    markers = [
        {"header": header(stamp), "type": 2, "pose": {"position": xyz(at)}} | name(k)
        for k, at in enumerate(joints)
    ]
    return make("visualization_msgs/MarkerArray", markers=markers)


def joint_list(stamp, t):
    joints = [*map(xyz, walker(t) + JOINTS)]
    marker = {"header": header(stamp), "type": 7, "points": joints}
    return make("visualization_msgs/MarkerArray", markers=[marker])


def two_parents(stamp, t):
    return [tf(stamp, "map", "base_link", 7 + 0.4 * t, 1), *driving(stamp, t)]


def two_odometries(stamp, t):
    other = [tf(stamp + 0.003, "odom", "base_link", 0.4 * t, 0.5)]
    return driving(stamp, t) + other * (round(15 * t) % 3 == 1)


def slow_mount(stamp, t):
    return driving(stamp, t) + [tf(stamp, "base_link", "laser")] * int(round(15 * t) % 30 == 0)
