"""The least that a lifecycle node can do for a frame, to show what rclpy itself costs."""

import contextlib

import rclpy
from geometry_msgs.msg import PoseArray
from rclpy.executors import ExternalShutdownException
from rclpy.lifecycle import LifecycleNode
from trajectory_msgs.msg import MultiDOFJointTrajectory

rclpy.init()
node = LifecycleNode("sfm_predictor")
paths = node.create_publisher(MultiDOFJointTrajectory, "~/paths", 5)
node.create_subscription(
    PoseArray, "/legs", lambda frame: paths.publish(MultiDOFJointTrajectory(header=frame.header)), 5
)
with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
    rclpy.spin(node)
