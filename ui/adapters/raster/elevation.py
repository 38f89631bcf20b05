"""Heights from an elevation raster."""

from __future__ import annotations

import math

import numpy as np
from qgis.core import QgsCoordinateTransformContext, QgsPointXY

from ....core.numerics.arrays import Array
from ..crs.datum_step import route_between
from ..crs.systems import Crs, definition_of
from .layers import RasterInput


class Elevation:
    """Reads the first band at positions given on the datum of `crs`."""

    def __init__(
        self, layer: RasterInput, crs: Crs, context: QgsCoordinateTransformContext
    ) -> None:
        is_projected = definition_of(layer.crs, "The elevation raster").projection
        self._provider = layer.provider
        self._route = route_between(layer.crs, crs, context)
        self._west = None if is_projected else layer.extent.xMinimum()

    def at(self, lon: Array, lat: Array) -> Array:
        """Return the values, with NaN outside the raster and for NoData."""
        x, y = self._route.in_source(lon, lat)
        if self._west is not None:
            x = np.where(x < self._west, x + 360, x)
        return np.array([self._sample(a, b) for a, b in zip(x.tolist(), y.tolist())])

    def _sample(self, x: float, y: float) -> float:
        if math.isnan(x + y):
            return math.nan
        value, found = self._provider.sample(QgsPointXY(x, y), 1)
        return float(value) if found else math.nan
