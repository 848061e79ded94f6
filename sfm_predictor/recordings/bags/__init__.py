"""MCAP, SQLite and ROS 1 bags."""
