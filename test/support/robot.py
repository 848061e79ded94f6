"""A differential-drive robot in an empty room, with all that Nav2's bring-up wants of one."""

import os

import numpy as np
from PIL import Image

from sfm_predictor.ros.interfaces import latched
from support.messages import header, make, tf, xyz

HALF_ROOM = np.array([5.0, 3.0])
CELL = 0.05
BEAMS = np.linspace(-np.pi, np.pi, 180, endpoint=False)
STEP = 0.1  # one of `Client.now`


def write_map(folder):
    cells = np.full(np.round(2 * HALF_ROOM / CELL).astype(int)[::-1], 254, np.uint8)
    Image.fromarray(np.pad(cells, 1)).save(folder / "room.pgm")
    x, y = -HALF_ROOM - CELL
    (folder / "room.yaml").write_text(
        f"{{image: room.pgm, resolution: {CELL}, origin: [{x}, {y}, 0], "
        "negate: 0, occupied_thresh: 0.65, free_thresh: 0.25}"
    )
    return folder / "room.yaml"


class Robot:
    """Its odometry is exact, and its laser sees the walls but no people."""

    def __init__(self, client, x, namespace=""):
        self._client, self._home = client, namespace and f"/{namespace}"
        self.track, self._yaw = [np.array([x, 0.0])], 0.0
        self._stamped = os.environ.get("ROS_DISTRO") not in ("humble", "jazzy")
        self.kind = kind = "geometry_msgs/TwistStamped" if self._stamped else "geometry_msgs/Twist"
        self._commands = client.listen(f"{self._home}/cmd_vel", kind)
        client.send(f"{self._home}/tf_static", tf(0, "base_footprint", "base_link"), latched())

    def step(self):
        speed, turn = self._command()
        self._yaw += turn * STEP
        at = self.track[-1] + speed * STEP * np.array([np.cos(self._yaw), np.sin(self._yaw)])
        self.track.append(at)
        now, send = self._client.now, self._client.send
        twist = {"twist": {"linear": xyz([speed]), "angular": {"z": turn}}}
        send("/clock", make("rosgraph_msgs/Clock", clock=header(now)["stamp"]))
        send(f"{self._home}/tf", tf(now, "odom", "base_footprint", *at, self._yaw))
        send(f"{self._home}/odom", make("nav_msgs/Odometry", header=header(now), twist=twist))
        send(f"{self._home}/scan", self._scan(now))

    def _command(self):
        if not self._commands:
            return 0.0, 0.0
        twist = self._commands[-1].twist if self._stamped else self._commands[-1]
        return twist.linear.x, twist.angular.z

    def _scan(self, now):
        rays = np.column_stack([np.cos(BEAMS + self._yaw), np.sin(BEAMS + self._yaw)])
        to_walls = HALF_ROOM - np.sign(rays) * self.track[-1]
        return make(
            "sensor_msgs/LaserScan",
            header=header(now, "base_link"),
            angle_min=BEAMS[0],
            angle_max=BEAMS[-1],
            angle_increment=BEAMS[1] - BEAMS[0],
            range_max=20.0,
            ranges=(to_walls / np.maximum(np.abs(rays), 1e-9)).min(axis=1),
        )
