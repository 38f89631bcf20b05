"""What the site tools take from QGIS, PROJ and GDAL."""
