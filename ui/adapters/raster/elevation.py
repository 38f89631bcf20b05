"""Heights from an elevation model or a geoid raster."""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np
from osgeo import gdal, gdal_array
from qgis.core import QgsCoordinateTransformContext, QgsPointXY, QgsRectangle

from ....core.crs.frames import DegreeFrame
from ....core.errors import GaussKruegerError
from ....core.heights import METRES, HeightUnit, unit_named, without_placeholders
from ....core.numerics.arrays import Array
from ....core.translation import tr
from ..crs.datum_step import route_between
from ..crs.systems import Crs, definition_of
from .layers import RasterInput

#: Cells are read in squares of this side, unless fewer than `_FEW` of a square are wanted.
_TILE, _FEW = 256, 8
_NO_UNIT = ("", "-", "none", "unknown", "unspecified", "undefined")


class Elevation:
    """Reads the first band in metres, at positions given on the datum of `crs`.

    `unit` overrides the raster's own. A geoid is `smooth`, so it is read bilinearly.
    """

    def __init__(
        self,
        raster: RasterInput,
        crs: Crs,
        context: QgsCoordinateTransformContext,
        unit: HeightUnit | None = None,
        smooth: bool = False,
    ) -> None:
        definition_of(raster.crs, tr("The raster “{name}”", name=raster.name))
        self.unit = unit or _own_unit(raster)
        self._provider, self._extent, self._smooth = raster.provider, raster.extent, smooth
        self._route = route_between(raster.crs, crs, context)
        self._columns, self._rows = self._provider.xSize(), self._provider.ySize()
        frame = self._route.source
        self._turn = 360 / frame.degrees if isinstance(frame, DegreeFrame) else 0.0

    def at(self, lon: Array, lat: Array) -> Array:
        """Return the heights, with NaN outside the raster and for NoData."""
        x, y = self._route.in_source(lon, lat)
        west = self._extent.xMinimum()
        if self._turn:
            x = np.where(
                (x < west) | (x > self._extent.xMaximum()), west + (x - west) % self._turn, x
            )
        if not self._columns:  # a web service has no cells of its own
            return self._sampled(x, y) * self.unit.metres
        column = (x - west) / self._extent.width() * self._columns
        row = (self._extent.yMaximum() - y) / self._extent.height() * self._rows
        inside = (column >= 0) & (column <= self._columns) & (row >= 0) & (row <= self._rows)
        heights = np.full(len(x), np.nan)
        if self._smooth:
            heights[inside] = self._interpolated(column[inside], row[inside])
        else:
            heights[inside] = without_placeholders(self._cells(column[inside], row[inside]))
        return heights * self.unit.metres

    def _interpolated(self, column: Array, row: Array) -> Array:
        left, top = np.floor(column - 0.5), np.floor(row - 0.5)
        across, down = column - 0.5 - left, row - 0.5 - top
        right = left + 1
        if math.isclose(self._extent.width(), self._turn):
            left, right = left % self._columns, right % self._columns
        total = np.zeros(len(column))
        for columns, weight in ((left, 1 - across), (right, across)):
            for rows, share in ((top, weight * (1 - down)), (top + 1, weight * down)):
                total += np.where(share > 1e-9, share * self._cells(columns, rows), 0)
        return total

    def _cells(self, column: Array, row: Array) -> Array:
        column = column.astype(int).clip(0, self._columns - 1)
        row = row.astype(int).clip(0, self._rows - 1)
        tile = row // _TILE * self._columns + column // _TILE
        order = np.argsort(tile, kind="stable")
        values = np.empty(len(tile))
        for own in np.split(order, np.flatnonzero(np.diff(tile[order])) + 1):
            for at in [own] if len(own) >= _FEW else own[:, None]:
                left, top = column[at].min(), row[at].min()
                block = self._block(left, top, column[at].max() + 1, row[at].max() + 1)
                values[at] = block[row[at] - top, column[at] - left]
        return values

    def _placed(self, column: Array, row: Array) -> tuple[Array, Array]:
        return (
            self._extent.xMinimum() + column * self._extent.width() / self._columns,
            self._extent.yMaximum() - row * self._extent.height() / self._rows,
        )

    def _block(self, left: int, top: int, right: int, bottom: int) -> Array:
        (west, east), (south, north) = self._placed(
            np.array([left, right]), np.array([bottom, top])
        )
        shape = int(bottom - top), int(right - left)
        block = self._provider.block(1, QgsRectangle(west, south, east, north), *shape[::-1])
        if not block.isValid():
            raise GaussKruegerError(
                tr("The raster could not be read. Check that its file is whole.")
            )
        kind = gdal_array.GDALTypeCodeToNumericTypeCode(int(block.dataType()))  # the same codes
        stored = np.frombuffer(bytes(block.data()), kind)
        values = stored.astype(float)
        if block.hasNoDataValue():
            values[np.isclose(values, block.noDataValue(), rtol=1e-7, atol=0)] = np.nan
        elif block.hasNoData():
            values[[block.isNoData(at) for at in range(len(values))]] = np.nan
        return values.reshape(shape)

    def _sampled(self, x: Array, y: Array) -> Array:
        values = np.full(len(x), np.nan)
        for at in np.flatnonzero(np.isfinite(x + y)):
            value, found = self._provider.sample(QgsPointXY(x[at], y[at]), 1)
            if found:
                values[at] = value
        return values


def _own_unit(raster: RasterInput) -> HeightUnit:
    """Return the band's unit, or else that of the vertical CRS, or else metres."""
    text, axis = "", raster.height_axis
    if raster.provider_type == "gdal":
        with suppress(RuntimeError):
            if dataset := gdal.Open(raster.source.partition("|")[0]):
                text = dataset.GetRasterBand(1).GetUnitType()
    if text.strip().casefold() in _NO_UNIT:
        return axis.unit if axis else METRES
    unit = unit_named(text)
    if axis and (unit is None or math.isclose(unit.metres, abs(axis.unit.metres), rel_tol=1e-4)):
        return axis.unit  # it also tells which foot, and whether these are depths
    if unit is None:
        raise GaussKruegerError(
            tr(
                "The raster “{name}” has the unit “{unit}”, which is not known as one of height. "
                "Choose another raster, or set “Unit of the heights”.",
                name=raster.name,
                unit=text,
            )
        )
    return unit
