"""ROS's formats, whichever way a message goes."""
