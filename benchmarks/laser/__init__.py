"""Finding people in laser scans: the classifier's training, and the figures."""
