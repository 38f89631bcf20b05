"""Geometries as arrays: reading them, following their edges to another CRS, measuring them."""
