"""Writes a raster a tile at a time, in any format that GDAL can create."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from osgeo import gdal
from qgis.core import QgsProcessingUtils, QgsRasterFileWriter

from ....core.errors import GaussKruegerError
from ....core.maps.pixels import TILE, Pixels
from ..crs.systems import Crs, is_mirrored, wkt_of

_OPTIONS = ["TILED=YES", f"BLOCKXSIZE={TILE}", f"BLOCKYSIZE={TILE}", "COMPRESS=DEFLATE"]


def checked(call: Any, *arguments: Any, **options: Any) -> Any:
    """Call GDAL, whether or not it is set to raise, and turn its failure into our error."""
    gdal.ErrorReset()
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        result = call(*arguments, **options)
    except RuntimeError:
        result = None
    finally:
        gdal.PopErrorHandler()
    if result is None:
        raise GaussKruegerError(
            f"GDAL failed: {gdal.GetLastErrorMsg()}. Check that the input is a raster file, and "
            "that the output is a GeoTIFF in a folder with room."
        )
    return result


class RasterFile:
    """An open GeoTIFF. `dataset` must not be kept."""

    def __init__(self, dataset: gdal.Dataset) -> None:
        self.dataset = dataset

    def write(self, band: Any, values: Any, column: int, row: int) -> None:
        """Write a tile of one band."""
        checked(lambda: None if band.WriteArray(values, column, row) else True)

    def flush(self) -> None:
        """Move finished tiles to disk. GDAL would cache gigabytes of them."""
        self.dataset.FlushCache()


@contextmanager
def raster_file(path: str, pixels: Pixels, crs: Crs, bands: int, kind: int) -> Iterator[RasterFile]:
    """Create a GeoTIFF, and convert it at the end if `path` asks for another format."""
    driver = QgsRasterFileWriter.driverForExtension(os.path.splitext(path)[1]) or "GTiff"
    if driver == "VRT":
        raise GaussKruegerError("A VRT cannot hold new pixels. Save the raster as a GeoTIFF.")
    tiff = path if driver in ("GTiff", "COG") else QgsProcessingUtils.generateTempFilename("gk.tif")
    with suppress(FileNotFoundError):
        os.remove(f"{path}.aux.xml")
    options = [*_OPTIONS, "BIGTIFF=IF_SAFER"]
    # GeoTIFF's keys cannot say that an axis is mirrored. The CRS then goes beside the file.
    mirrored = is_mirrored(crs)
    create = gdal.GetDriverByName("GTiff").Create
    file = RasterFile(checked(create, tiff, pixels.columns, pixels.rows, bands, kind, options))
    try:
        file.dataset.SetGeoTransform(pixels.geotransform)
        if not mirrored:
            file.dataset.SetProjection(wkt_of(crs))
        yield file
    finally:
        file.dataset = None
    if mirrored:
        checked(gdal.Open, tiff).SetProjection(wkt_of(crs))
    if tiff != path:
        checked(gdal.Translate, path, tiff, format=driver, strict=True)
