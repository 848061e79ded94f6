"""The tables of speed in docs/speed.md."""
