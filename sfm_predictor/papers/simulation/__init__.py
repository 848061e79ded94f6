"""Scenarios, run by the engine that makes the forecasts."""
