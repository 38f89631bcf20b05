"""QGIS's CRSs and PROJ's operations as the core's frames and routes."""
