"""The papers' engine, one file a layer, and the forecasts and simulations that it makes."""
