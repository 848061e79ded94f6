"""A forecast to bytes, one file a consumer."""
