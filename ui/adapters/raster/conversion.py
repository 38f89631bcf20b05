"""Turns a finished GeoTIFF into another format."""

from __future__ import annotations

import os
from contextlib import suppress
from typing import Any

import numpy as np
from osgeo import gdal

from ....core.errors import Canceled
from ....core.maps.pixels import TILE
from ....core.translation import tr, translatable
from .calls import WRITING, Run, Unsupported, checked, close_checked, open_raster

#: Formats of picture tiles, in which only an alpha band can make a pixel empty.
_TILED = ("GPKG", "MBTiles")
#: These formats, or the programs that read them, cannot have NaN for NoData.
_NO_NAN = ("GPKG", "AAIGrid", "XYZ")
_LOWEST_FLOAT = float(np.finfo(np.float32).min)
#: These formats would blur the values by default.
_LOSSLESS = {
    "JP2OpenJPEG": ["-co", "REVERSIBLE=YES", "-co", "QUALITY=100"],
    "WEBP": ["-co", "LOSSLESS=YES"],
}


def convert(tiff: str, path: str, driver: str, run: Run) -> None:
    """Write the raster at `path`, and warn of what its format has no place for."""
    _check_side_car(f"{tiff}.aux.xml")
    if driver in _NO_NAN and _has_nan_for_nodata(tiff):
        _replace_nan(tiff, run)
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


def _has_nan_for_nodata(tiff: str) -> bool:
    dataset = open_raster(tiff, WRITING)
    return bool(np.isnan(dataset.GetRasterBand(1).GetNoDataValue() or 0))


def _replace_nan(tiff: str, run: Run) -> None:
    """Make NoData a number in the first band, which is all that those formats take."""
    held = []
    try:
        with checked(WRITING):
            held.append(gdal.Open(tiff, gdal.GA_Update))
            band = held[0].GetRasterBand(1)
            for top in range(0, band.YSize, TILE):
                run.stop_if_canceled()
                values = band.ReadAsArray(0, top, band.XSize, min(TILE, band.YSize - top))
                band.WriteArray(np.where(np.isnan(values), _LOWEST_FLOAT, values), 0, top)
                band.FlushCache()
            band.SetNoDataValue(_LOWEST_FLOAT)
    finally:
        close_checked(held)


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
