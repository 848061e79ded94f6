"""Worked examples of the Python API."""
