"""Coordinate reference systems: their text, their coordinates and the routes between them."""
