"""The real node in a process of its own, and a client that talks to it over DDS.

No outcome may depend on how fast the machine is. So messages are stamped by `Client.now`, which
counts frames and not seconds, and every wait is for a condition.
"""

import itertools
import signal
import subprocess
import sys
import time

import rclpy
from lifecycle_msgs.srv import GetState
from rclpy.executors import SingleThreadedExecutor
from rclpy.serialization import deserialize_message

from sfm_predictor.ros.interfaces import message_class
from support.messages import serialise

PATHS = "trajectory_msgs/MultiDOFJointTrajectory"
CLOUD = "sensor_msgs/PointCloud2"
# Seconds. Only a test that fails waits this long.
PATIENCE = 300
_numbers = itertools.count()


class Process:
    def __init__(self, command, log):
        self._log = log
        with log.open("w") as file:
            self.popen = subprocess.Popen([*map(str, command)], stdout=file, stderr=file)

    @property
    def log(self):
        return self._log.read_text()

    def stop(self):
        self.popen.send_signal(signal.SIGINT)
        return self.popen.wait(PATIENCE)


class Client:
    def __init__(self, folder):
        self.node = rclpy.create_node(f"client_{next(_numbers)}")
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.node)
        self._folder, self._processes, self._publishers = folder, [], {}
        self.now = 1000.0

    def close(self):
        for process in self._processes:
            process.stop()
        self._executor.shutdown()
        self.node.destroy_node()

    def run(self, *arguments):
        return self.spawn(sys.executable, "-m", "sfm_predictor", *arguments)

    def spawn(self, *command):
        self._processes.append(Process(command, self._folder / f"{next(_numbers)}.log"))
        return self._processes[-1]

    def start(self, *ros_arguments, wait="ready", **parameters):
        parameters.setdefault(
            "input_timeout", 60
        )  # so that a stalled test is not taken for silence
        pairs = [part for name, value in parameters.items() for part in ("-p", f"{name}:={value}")]
        process = self.run("node", "--ros-args", *ros_arguments, *pairs)
        self.until(lambda: wait in process.log or process.popen.poll() is not None)
        assert wait in process.log
        return process

    def listen(self, topic, type_name, qos=100):
        """A list that fills with the topic's messages."""
        heard, kind = [], message_class(type_name)
        name = topic if topic.startswith("/") else f"/sfm_predictor/{topic}"
        self.node.create_subscription(
            kind, name, lambda raw: heard.append(deserialize_message(raw, kind)), qos, raw=True
        )
        return heard

    def advertise(self, topic, type_name, qos=10):
        if topic not in self._publishers:
            self._publishers[topic] = self.node.create_publisher(
                message_class(type_name), topic, qos
            )
        return self._publishers[topic]

    def send(self, topic, message, qos=10):
        self.advertise(topic, message.__msgtype__, qos).publish(serialise(message))

    def until(self, condition, each=None):
        """Call `each` for frame after frame, about ten a second, until the condition holds."""
        end = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < end, "timed out\n" + "".join(
                one.log for one in self._processes
            )
            if each:
                self.tick(each)
            pause = time.monotonic() + 0.1
            while time.monotonic() < pause and not condition():
                # If the timeout varies, rclpy lets the first busy topic starve the others.
                self._executor.spin_once(timeout_sec=0.01)

    def tick(self, each):
        self.now = round(self.now + 0.1, 1)
        each()

    def in_step(self, paths, each, frames):
        """Once the node answers at all, send that many frames, each after the last one's answer."""
        self.until(lambda: any(one.joint_names for one in paths), each)
        for _ in range(frames):
            self.tick(each)
            self.until(lambda: answered(paths, self.now))

    def until_heard(self):
        """Wait for a subscriber on each topic that has been sent on."""
        self.until(lambda: all(one.get_subscription_count() for one in self._publishers.values()))

    def call(self, *arguments, **options):
        future = self.ask(*arguments, **options)
        self.until(future.done)
        return future.result()

    def ask(self, service, kind, request, node="sfm_predictor"):
        # A reply is lost if the node has yet to discover its client. It discovers ours in order,
        # so the answer to a harmless question from a later one shows that it has.
        client = self.node.create_client(kind, f"/{node}/{service}")
        probe, asked = self.node.create_client(GetState, f"/{node}/get_state"), []
        self.until(lambda: client.service_is_ready() and probe.service_is_ready())
        self.until(
            lambda: any(one.done() for one in asked),
            lambda: asked.append(probe.call_async(GetState.Request())),
        )
        return client.call_async(request)


def answered(paths, stamp):
    """The answer to the frame with that stamp, if it has come."""
    with_people = (one for one in reversed(paths) if one.joint_names)
    return next((one for one in with_people if abs(seconds(one.header.stamp) - stamp) < 1e-3), None)


def position(paths, person, ahead):
    point = min(paths.points, key=lambda one: abs(seconds(one.time_from_start) - ahead))
    at = point.transforms[person].translation
    return [at.x, at.y]


def seconds(stamp):
    return stamp.sec + stamp.nanosec / 1e9


def status_of(diagnostics):
    """The newest message, and its values."""
    if not diagnostics:
        return "", {}
    status = diagnostics[-1].status[0]
    return status.message, {pair.key: pair.value for pair in status.values}
