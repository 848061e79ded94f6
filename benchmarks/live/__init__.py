"""The real node in another process: its delay, its footprint and its steadiness."""
