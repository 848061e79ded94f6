"""Pictures, films and charts. No display is needed."""
