"""Which values of a raster stand for no data."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from ..numerics.arrays import Array

#: GDAL takes a floating-point value for NoData if it is within half this share of it.
_CLEARANCE = 1e-6


class Range(NamedTuple):
    """The stored values from `low` to `high`, both included."""

    low: float
    high: float

    def holds(self, values: Array) -> Array:
        """Tell which values are in the range."""
        if self.low == self.high:
            return np.asarray(values == self.low)
        return np.asarray((values >= self.low) & (values <= self.high))


def stored_range(low: float, high: float, closed: tuple[bool, bool], dtype: Any) -> Range | None:
    """Return the values of a type between two bounds, if it has any. NaN is no bound."""
    low, high = -math.inf if math.isnan(low) else low, math.inf if math.isnan(high) else high
    if np.dtype(dtype).kind in "iu":
        limits = np.iinfo(dtype)
        low, high = max(low, limits.min - 1), min(high, limits.max + 1)
        if low > high:
            return None
        low = max(math.ceil(low) if closed[0] else math.floor(low) + 1, limits.min)
        high = min(math.floor(high) if closed[1] else math.ceil(high) - 1, limits.max)
    else:
        number = np.finfo(dtype).dtype.type
        with np.errstate(over="ignore"):
            low = float(number(low) if closed[0] else np.nextafter(number(low), number(np.inf)))
            high = float(number(high) if closed[1] else np.nextafter(number(high), number(-np.inf)))
    return Range(low, high) if low <= high else None


def spare_values(dtype: Any) -> list[float]:
    """Return the values to try, in turn, for a raster that has no NoData of its own."""
    dtype = np.dtype(dtype)
    if dtype.kind == "f":
        return [math.nan]
    if dtype.kind == "c" or dtype.itemsize > 4:
        return []  # QGIS cannot tell these values exactly
    limits = np.iinfo(dtype)
    return [limits.min, limits.max] if limits.min else [limits.max, 0]


def keep_clear(values: Array, nodata: float) -> None:
    """Move the values that would be read as `nodata` to the next that would not."""
    if math.isnan(nodata) or math.isinf(nodata):
        return
    inwards = -1 if nodata > 0 else 1
    if values.dtype.kind in "iu":
        values[values == nodata] = nodata + inwards
    else:
        step = max(abs(nodata) * _CLEARANCE, 1e-12)
        with np.errstate(over="ignore", invalid="ignore"):
            values[np.abs(values - nodata) < step / 2] = nodata + inwards * step
