"""ROS messages in and out, as plain objects and bytes. Topics and bags share all of it."""
