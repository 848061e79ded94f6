"""Bags and tables, read and written."""
