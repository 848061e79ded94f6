"""Fits the values in `Fitted`, with numpy and scipy alone."""
