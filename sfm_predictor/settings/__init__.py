"""Every parameter, constant and fitted value, once."""
