"""The real node in a process of its own, and a client that talks to it over DDS."""

import itertools
import signal
import subprocess
import sys
import time

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.serialization import deserialize_message

from sfm_predictor.ros.interfaces import message_class
from support.messages import serialise

PATHS = "trajectory_msgs/MultiDOFJointTrajectory"
CLOUD = "sensor_msgs/PointCloud2"
_numbers = itertools.count()


class Process:
    def __init__(self, arguments, log):
        self._log = log
        with log.open("w") as file:
            command = [sys.executable, "-m", "sfm_predictor", *map(str, arguments)]
            self.popen = subprocess.Popen(command, stdout=file, stderr=file)

    @property
    def log(self):
        return self._log.read_text()

    def stop(self):
        self.popen.send_signal(signal.SIGINT)
        return self.popen.wait(20)


class Client:
    def __init__(self, folder):
        self.node = rclpy.create_node(f"client_{next(_numbers)}")
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.node)
        self._folder, self._processes, self._publishers = folder, [], {}

    def close(self):
        for process in self._processes:
            process.stop()
        self._executor.shutdown()
        self.node.destroy_node()

    def run(self, *arguments):
        self._processes.append(Process(arguments, self._folder / f"{next(_numbers)}.log"))
        return self._processes[-1]

    def start(self, *ros_arguments, wait="ready", **parameters):
        pairs = [part for name, value in parameters.items() for part in ("-p", f"{name}:={value}")]
        process = self.run("node", "--ros-args", *ros_arguments, *pairs)
        self.until(lambda: wait in process.log or process.popen.poll() is not None, timeout=180)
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

    def spin(self, seconds):
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            self._executor.spin_once(timeout_sec=left)

    def until(self, condition, each=lambda: None, timeout=30):
        """Call `each` ten times a second until the condition holds."""
        end = time.monotonic() + timeout
        while not condition():
            assert time.monotonic() < end, "timed out\n" + "".join(
                one.log for one in self._processes
            )
            each()
            self.spin(0.1)

    def repeat(self, each, seconds):
        end = time.monotonic() + seconds
        self.until(lambda: time.monotonic() > end, each, seconds + 5)

    def call(self, service, kind, request):
        client = self.node.create_client(kind, f"/sfm_predictor/{service}")
        self.until(client.service_is_ready, timeout=60)
        self.spin(0.2)  # the reply's path is matched a moment after the request's
        future = client.call_async(request)
        self.until(future.done, timeout=120)
        return future.result()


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
