"""Tables of tracks and of forecasts."""
