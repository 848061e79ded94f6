"""What knows nothing of people: files, geometry, compilation and errors."""
