"""Trains the three networks. Each file has its network's use again in PyTorch, and its loss."""
