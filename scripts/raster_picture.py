"""Draws docs/images/raster_world.png: a raster of the world, reprojected to one meridian.

The raster is QGIS's world map burnt into pixels of 0.1°, over a chequerboard of 15°.
"""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
from qgis_app import ROOT, countries, finish, run

# isort: split
from osgeo import gdal, osr

PER_DEGREE = 10
#: Light and dark sea, then light and dark land.
COLOURS = (205, 226, 242), (178, 208, 232), (226, 208, 160), (204, 182, 128)


def draw_world(path: str) -> None:
    """Write a raster of classes, with a colour table."""
    row, column = np.mgrid[: 180 * PER_DEGREE, : 360 * PER_DEGREE] // (15 * PER_DEGREE)
    file = gdal.GetDriverByName("GTiff").Create(path, *row.shape[::-1], 1, gdal.GDT_Byte)
    file.SetGeoTransform((-180, 1 / PER_DEGREE, 0, 90, 0, -1 / PER_DEGREE))
    file.SetProjection(osr.GetUserInputAsWKT("EPSG:4326"))
    world_map = countries().source().partition("|")[0]
    gdal.Rasterize(file, world_map, layers=["countries"], burnValues=[2])
    band, table = file.GetRasterBand(1), gdal.ColorTable()
    band.WriteArray(band.ReadAsArray() + (row + column) % 2)
    for number, colour in enumerate(COLOURS):
        table.SetColorEntry(number, colour)
    band.SetColorTable(table)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        source, image = (str(Path(folder) / name) for name in ("world.tif", "image.tif"))
        draw_world(source)
        choices = {"CENTRAL_MERIDIAN": 0, "PIXEL_SIZE": 50_000, "OUTPUT": image}
        run("gausskrueger:reprojectraster", INPUT=source, **choices)
        gdal.SetConfigOption("GDAL_PAM_ENABLED", "NO")
        gdal.Translate(str(ROOT / "docs" / "images" / "raster_world.png"), image, format="PNG")
    finish()
