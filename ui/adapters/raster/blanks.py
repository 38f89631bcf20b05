"""How a reprojected raster marks its empty pixels."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal_array

from ....core.raster.nodata import spare_values
from .calls import Run
from .source import Source


class Blanks(NamedTuple):
    """The output's data type and NoData value, and whether it has a mask or an alpha band."""

    kind: int
    nodata: float | None
    has_mask: bool
    has_alpha: bool

    @property
    def dtype(self) -> Any:
        """The data type, as numpy has it."""
        return np.dtype(gdal_array.GDALTypeCodeToNumericTypeCode(self.kind))

    @property
    def fill(self) -> float:
        """The value of an empty pixel."""
        return 0 if self.nodata is None else self.nodata


def blanks_for(source: Source, run: Run) -> Blanks:
    """Keep the source's way. If it has none, take a value that it does not use, or else a mask.

    A GeoTIFF has one NoData value for all bands, so it must not be a valid one in any of them.
    """
    kind, nodata = _kind_and_nodata(source, run)
    has_mask = source.has_mask or (nodata is None and not source.has_alpha)
    return Blanks(kind, nodata, has_mask, source.has_alpha)


def _kind_and_nodata(source: Source, run: Run) -> tuple[int, float | None]:
    own = [ranges[0].low for ranges in source.nodata if ranges and math.isfinite(ranges[0].low)]
    if len(own) == len(source.bands) and len(set(own)) == 1:
        return source.kind, own[0]
    if source.has_alpha and not any(source.nodata):
        return source.kind, None
    nodata = _unused(source, list(dict.fromkeys(own + spare_values(source.dtype))), run)
    if nodata is None and any(source.nodata):
        # A mask cannot say that one band is empty where another is not.
        wider = np.dtype({1: "i2", 2: "i4"}.get(source.dtype.itemsize, "f8"))
        return gdal_array.NumericTypeCodeToGDALTypeCode(wider), spare_values(wider)[0]
    return source.kind, nodata


def _unused(source: Source, candidates: list[float], run: Run) -> float | None:
    """Return the first value that no valid pixel has."""
    for strip in source.strips(run):
        if not candidates or math.isnan(candidates[0]):
            break
        values, valid = source.read(strip)
        usable = True if valid is None else valid
        candidates = [value for value in candidates if not (values == value).any(where=usable)]
    return candidates[0] if candidates else None
