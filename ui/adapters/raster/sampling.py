"""Two ways to tell GDAL's warper where in an array each output pixel lies. Neither has a CRS."""

from __future__ import annotations

import uuid
from abc import ABC, abstractmethod

import numpy as np
from osgeo import gdal, gdal_array

from ....core.numerics.arrays import Array
from ....core.numerics.boxes import Box, lattice
from ....core.raster.patches import Polynomial
from .calls import RESAMPLING, checked

#: The alpha of a valid pixel. Every data type can hold it.
OPAQUE = 100
_OPTIONS = ["-wm", "2000", "-ovr", "NONE", "-to", "SRC_METHOD=NO_GEOTRANSFORM"]
# The array is just the window that is needed, so GDAL is not to look for a smaller one.
_OPTIONS += ["-wo", "SOURCE_EXTRA=1000000", "-wo", "SRC_FILL_RATIO_HEURISTICS=NO"]
_ALPHA = ["-srcalpha", "-dstalpha", "-wo", f"SRC_ALPHA_MAX={OPAQUE}"]
_ALPHA += ["-wo", f"DST_ALPHA_MAX={OPAQUE}"]


class Sampling(ABC):
    """Output pixels, of `shape` rows and columns. It is safe to use in any thread."""

    shape: tuple[int, int]
    #: Whether all of them are known to lie on the array.
    is_inside = False
    #: By how much the bilinear and cubic kernels are widened.
    widening = 1.0

    def warp(self, values: Array, method: str, fill: float, has_alpha: bool = False) -> Array:
        """Resample bands, of which the last may be an alpha band. What is not reached is `fill`."""
        result = np.full((len(values), *self.shape), fill, values.dtype)
        if has_alpha:
            result[-1] = 0
        scale = 1 if method == "near" else 1 / self.widening
        options = [*_OPTIONS, "-r", method, "-wo", f"XSCALE={scale}", "-wo", f"YSCALE={scale}"]
        if has_alpha:
            options += _ALPHA
        with checked(RESAMPLING):
            self._warp(gdal_array.OpenArray(result), gdal_array.OpenArray(values), options)
        return result

    @abstractmethod
    def _warp(self, output: gdal.Dataset, source: gdal.Dataset, options: list[str]) -> None:
        """Place `output` on the columns and rows of `source`, and warp."""


class ByPolynomial(Sampling):
    """A patch, given to GDAL as control points from which it recovers the polynomial.

    `corner` is the source's column and row at which the array starts. GDAL may interpolate along
    a row to within `tolerance` pixels. It checks the middle, which is safe for a quadratic only.
    """

    def __init__(self, fit: Polynomial, corner: Array, tolerance: float) -> None:
        self.shape = rows, columns = fit.patch.rows, fit.patch.columns
        s, t = lattice(Box(-1, -1, 1, 1), 5)
        x, y = fit.at(s, t) - corner[:, None]
        self._points = np.column_stack((x, y, 0 * x, (s + 1) * columns / 2, (t + 1) * rows / 2))
        shortest_step = fit.area / np.hypot(*fit.spans)  # or a little less
        threshold = tolerance * min(shortest_step, 1) if fit.degree == 2 else 0
        self._placing = ["-to", "DST_METHOD=GCP_POLYNOMIAL", "-to", f"MAX_GCP_ORDER={fit.degree}"]
        self._placing += ["-et", f"{threshold:.12f}"]

    def _warp(self, output: gdal.Dataset, source: gdal.Dataset, options: list[str]) -> None:
        output.SetGCPs([gdal.GCP(*point) for point in self._points.tolist()], "")
        gdal.Warp(output, source, options=options + self._placing)


class ByPoints(Sampling):
    """Single pixels, laid out in one row and given to GDAL as geolocation arrays.

    `positions` holds their columns and their rows in the array. With `spans`, each is a box of
    that width and height, for averaging.
    """

    def __init__(self, positions: Array, spans: Array | None = None) -> None:
        self.shape, self.is_inside = (1, positions.shape[1]), True
        self._convention = "PIXEL_CENTER" if spans is None else "TOP_LEFT_CORNER"
        # The arrays need two rows and a column more. What is not read still has to span an area.
        self._nodes = np.empty((2, 2, self.shape[1] + 1))
        if spans is None:
            self._nodes[:, 0, :-1] = positions
            self._nodes[:, 0, -1] = positions[:, -1] + [1, 0]
            self._nodes[:, 1] = self._nodes[:, 0] + [[0], [1]]
        else:
            # GDAL averages from a pixel's upper left corner to its lower right one. In a single
            # row, no two pixels share either.
            self._nodes[:, 0, :-1] = positions - spans / 2
            self._nodes[:, 1, 1:] = positions + spans / 2
            self._nodes[:, 0, -1] = positions[:, -1] + spans[:, -1] * [0.5, -0.5]
            self._nodes[:, 1, 0] = positions[:, 0] + spans[:, 0] * [-0.5, 0.5]

    def _warp(self, output: gdal.Dataset, source: gdal.Dataset, options: list[str]) -> None:
        path = f"/vsimem/gauss_krueger_{uuid.uuid4().hex}.tif"
        geolocation = {"X_DATASET": path, "Y_DATASET": path, "X_BAND": "1", "Y_BAND": "2"}
        geolocation.update(PIXEL_OFFSET="0", LINE_OFFSET="0", PIXEL_STEP="1", LINE_STEP="1")
        geolocation.update(GEOREFERENCING_CONVENTION=self._convention)
        output.SetMetadata(geolocation, "GEOLOCATION")
        # GDAL insists on building the way back as well, which we never take.
        placing = ["-to", "DST_METHOD=GEOLOC_ARRAY", "-to", "GEOLOC_BACKMAP_OVERSAMPLE_FACTOR=0.1"]
        gdal.GetDriverByName("GTiff").CreateCopy(path, gdal_array.OpenArray(self._nodes))
        try:
            gdal.Warp(output, source, options=[*options, *placing, "-et", "0"])
        finally:
            gdal.Unlink(path)
