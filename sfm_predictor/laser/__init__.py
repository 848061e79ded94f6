"""People from laser scans, with no ROS. `finder.py` calls the rest in order."""
