"""Trackers' messages and maps, to observations."""
