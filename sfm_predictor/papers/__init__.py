"""The social force engine, one file a layer, and the inference that feeds it."""
