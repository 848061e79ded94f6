"""Scores forecasts against what people then did."""
