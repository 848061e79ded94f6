"""Metrics, calibration and pictures."""
