"""Turns a finished GeoTIFF into another format."""

from __future__ import annotations

import os
from typing import Any

from osgeo import gdal

from ....core.errors import Canceled
from ....core.translation import tr, translatable
from .calls import WRITING, Run, checked, close_checked, open_raster


def convert(tiff: str, path: str, driver: str, run: Run | None) -> None:
    """Write the raster at `path`, and warn of what its format has no place for."""
    _check_side_car(f"{tiff}.aux.xml")

    def goes_on(*progress: Any) -> bool:
        try:
            if run:
                run.stop_if_canceled()
        except Canceled:  # it cannot pass through GDAL
            return False
        return True

    try:
        with checked(WRITING):
            options = gdal.TranslateOptions(format=driver, strict=True, callback=goes_on)
            close_checked([gdal.Translate(path, tiff, options=options)])
    finally:
        if run:
            run.stop_if_canceled()
    if run and (lost := _contents(tiff) - _contents(path)):
        run.warn(
            tr(
                "The format of {name} does not keep: {things}. Save as GeoTIFF to keep all.",
                name=os.path.basename(path),
                things=", ".join(sorted(tr(thing) for thing in lost)),
            )
        )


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
