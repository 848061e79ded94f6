"""From observations to tracks: identity, history and smoothing."""
