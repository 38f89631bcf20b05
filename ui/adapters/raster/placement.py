"""How a raster file lies in its CRS: by a geotransform, or by control points."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from osgeo import gdal

from ....core.errors import GaussKruegerError
from ....core.numerics.arrays import Array, Pair
from ....core.raster.lookup import Placement
from ....core.translation import tr, translatable
from .calls import checked

_BAD_CONTROL_POINTS = translatable(
    "The raster's control points do not place it: {reason}. It needs three or more that are not "
    "in one line."
)


def placement_of(dataset: gdal.Dataset) -> Placement:
    """Return the placement that GDAL and QGIS would use."""
    size = dataset.RasterXSize, dataset.RasterYSize
    geotransform = dataset.GetGeoTransform()
    if geotransform != (0, 1, 0, 0, 0, 1):  # which is GDAL's word for none
        return Geotransform(geotransform, *size)
    if dataset.GetGCPCount():
        return ControlPoints(dataset.GetGCPs(), *size)
    raise GaussKruegerError(
        tr("The raster has neither a geotransform nor control points. Georeference it first.")
    )


class Geotransform(Placement):
    """GDAL's six numbers, which may turn and shear the raster."""

    def __init__(self, numbers: Sequence[float], columns: int, rows: int) -> None:
        super().__init__(columns, rows)
        matrix = np.reshape(numbers, (2, 3))
        self._corner, self._steps = matrix[:, 0], matrix[:, 1:]
        if not (np.isfinite(matrix).all() and np.linalg.det(self._steps)):
            raise GaussKruegerError(
                tr("The raster's geotransform gives its pixels no area. Georeference it again.")
            )
        self._inverse = np.linalg.inv(self._steps)

    def to_map(self, column: Array, row: Array) -> Pair:
        (a, b), (c, d) = self._steps
        return self._corner[0] + a * column + b * row, self._corner[1] + c * column + d * row

    def to_pixels(self, x: Array, y: Array) -> Pair:
        (a, b), (c, d) = self._inverse
        x, y = x - self._corner[0], y - self._corner[1]
        return a * x + b * y, c * x + d * y


class ControlPoints(Placement):
    """The transformation that GDAL fits to them by default, and so the one that QGIS shows."""

    def __init__(self, points: Sequence[gdal.GCP], columns: int, rows: int) -> None:
        super().__init__(columns, rows)
        self.count = len(points)
        carrier = gdal.GetDriverByName("VRT").Create("", columns, rows, 0)
        carrier.SetGCPs(points, "")
        with checked(_BAD_CONTROL_POINTS):
            self._transformer = gdal.Transformer(carrier, None, [])
        column, row, x, y = np.array([(p.GCPPixel, p.GCPLine, p.GCPX, p.GCPY) for p in points]).T
        #: How far, in pixels, the worst point lies from where that puts it.
        self.misfit = float(np.hypot(*np.subtract(self.to_pixels(x, y), (column, row))).max())

    def to_map(self, column: Array, row: Array) -> Pair:
        return self._transformed(column, row, False)

    def to_pixels(self, x: Array, y: Array) -> Pair:
        return self._transformed(x, y, True)

    def _transformed(self, first: Array, second: Array, back: bool) -> Pair:
        result = np.full((len(first), 2), np.nan)
        known = np.isfinite(first + second)
        if known.any():
            points = np.column_stack((first[known], second[known])).tolist()
            result[known] = np.array(self._transformer.TransformPoints(back, points)[0])[:, :2]
        return result[:, 0], result[:, 1]
