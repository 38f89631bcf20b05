"""Turns a finished GeoTIFF into another format."""

from __future__ import annotations

import os
from contextlib import suppress
from typing import Any

from osgeo import gdal

from ....core.errors import Canceled
from ....core.translation import tr, translatable
from .calls import WRITING, Run, Unsupported, checked, close_checked, open_raster

#: Formats of picture tiles, in which only an alpha band can make a pixel empty.
_TILED = ("GPKG", "MBTiles")
#: These formats would blur the values by default.
_LOSSLESS = {
    "JP2OpenJPEG": ["-co", "REVERSIBLE=YES", "-co", "QUALITY=100"],
    "WEBP": ["-co", "LOSSLESS=YES"],
}


def convert(tiff: str, path: str, driver: str, run: Run) -> None:
    """Write the raster at `path`, and warn of what its format has no place for."""
    _check_side_car(f"{tiff}.aux.xml")
    options = ["-of", driver, "-strict", *_format_options(tiff, driver)]
    try:
        _translate(tiff, path, options, run)
    except Unsupported:  # perhaps only the mask is
        with suppress(OSError):
            os.remove(path)
        _translate(tiff, path, [*options, "-mask", "none"], run)
    if lost := _contents(tiff) - _contents(path):
        run.warn(
            tr(
                "The format of {name} does not keep: {things}. Save as GeoTIFF to keep all.",
                name=os.path.basename(path),
                things=", ".join(sorted(tr(thing) for thing in lost)),
            )
        )


def _format_options(tiff: str, driver: str) -> list[str]:
    dataset = open_raster(tiff, WRITING)
    band, count = dataset.GetRasterBand(1), dataset.RasterCount
    if driver not in _TILED or band.DataType != gdal.GDT_Byte:
        return _LOSSLESS.get(driver, [])
    options = ["-co", "TILE_FORMAT=PNG"]
    if count == 3 or (
        count == 1 and band.GetColorTable() is None and band.GetNoDataValue() is None
    ):
        for each in [*range(1, count + 1), "mask"]:
            options += ["-b", str(each)]
        options += ["-mask", "none", "-a_nodata", "none"]
    return options


def _translate(tiff: str, path: str, options: list[str], run: Run) -> None:
    def goes_on(*progress: Any) -> bool:
        try:
            run.stop_if_canceled()
        except Canceled:  # it cannot pass through GDAL
            return False
        return True

    try:
        with checked(WRITING):
            close_checked([gdal.Translate(path, tiff, options=list(options), callback=goes_on)])
    finally:
        run.stop_if_canceled()


def _check_side_car(path: str) -> None:
    """Raise OSError if a file cannot grow. GDAL passes over a side-car that was cut short."""
    if os.path.exists(path):
        with open(path, "ab", buffering=0) as file:
            file.write(b"\n")


def _contents(path: str) -> set[str]:
    """Name what the first band has, beside its values."""
    dataset = open_raster(path, WRITING)
    band = dataset.GetRasterBand(1)
    if band is None:
        return set()
    things = {
        translatable("which pixels are empty"): band.GetMaskFlags() != gdal.GMF_ALL_VALID,
        translatable("the colour table"): band.GetColorTable() is not None,
        translatable("the attribute table"): band.GetDefaultRAT() is not None,
        translatable("category names"): band.GetCategoryNames(),
        translatable("scale and offset"): band.GetScale() not in (None, 1) or band.GetOffset(),
        translatable("the unit"): band.GetUnitType(),
    }
    return {name for name, is_there in things.items() if is_there}
