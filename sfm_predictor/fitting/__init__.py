"""Calibration, with numpy and scipy alone, and training, with PyTorch."""
