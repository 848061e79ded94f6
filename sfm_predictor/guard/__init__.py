"""Slows a velocity command so that the robot does not drive into anyone. It needs only numpy."""
