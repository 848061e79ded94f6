"""The fourth stage: each mode is walked, past the other people and within the walls."""
