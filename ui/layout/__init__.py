"""Topographic sheets as print layouts, made of QGIS's own items. For the main thread only."""
