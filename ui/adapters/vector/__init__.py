"""QGIS's geometries and GEOS, behind the core's columns."""
