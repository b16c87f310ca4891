"""Mesh files as plain arrays and named groups."""
