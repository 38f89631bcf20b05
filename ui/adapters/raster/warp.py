"""Has GDAL resample a raster, and blanks the pixels that PROJ puts in the wrong place."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from osgeo import gdal, gdal_array

from ....core.crs.frames import DegreeFrame, GridFrame
from ....core.crs.route import Route
from ....core.maps.pixels import TILE, Pixels
from ....core.numerics.arrays import Array
from ..crs.datum_step import DatumStep
from ..crs.systems import Crs, ProjFrame, wkt_of
from .footprint import Footprint
from .raster_file import RasterFile, checked


class Warp:
    """One raster on its way from the first of two CRSs to the second."""

    def __init__(self, source: gdal.Dataset, ends: tuple[Crs, Crs], route: Route) -> None:
        self._source, self._route = source, route
        self.footprint = Footprint(
            route, source.GetGeoTransform(), source.RasterXSize, source.RasterYSize
        )
        frames = [
            ProjFrame(crs) if isinstance(frame, GridFrame) else frame
            for crs, frame in zip(ends, (route.source, route.target))
        ]
        self._by_proj = Route(frames[0], frames[1], route.shift)
        self._options = {"srcSRS": wkt_of(ends[0]), "dstSRS": wkt_of(ends[1])}
        if isinstance(route.shift, DatumStep) and (pipeline := route.shift.pipeline):
            # QGIS's pipelines take the easting first. So does a CRS given as a PROJ string.
            self._options = {"srcSRS": ends[0].toProj(), "dstSRS": ends[1].toProj()}
            self._options["coordinateOperation"] = pipeline
        self._bands = [source.GetRasterBand(n + 1) for n in range(source.RasterCount)]
        self.kind: int = self._bands[0].DataType
        for band in self._bands:
            self.kind = gdal.DataTypeUnion(self.kind, band.DataType)
        last = self._bands[-1].GetColorInterpretation()
        self._has_alpha = len(self._bands) > 1 and last == gdal.GCI_AlphaBand
        self.nodata = self._nodata()
        #: How many pixels of the raster's image were blanked.
        self.blanked = 0

    @property
    def has_palette(self) -> bool:
        """Whether values are positions in a colour table."""
        return self._bands[0].GetColorTable() is not None

    def prepare(self, file: RasterFile) -> None:
        """Give the output what describes the input's bands."""
        file.dataset.SetMetadata({**self._source.GetMetadata(), "AREA_OR_POINT": "Area"})
        for number, band in enumerate(self._bands, 1):
            copy = file.dataset.GetRasterBand(number)
            for name in (
                "ColorTable",
                "CategoryNames",
                "Description",
                "UnitType",
                "Scale",
                "Offset",
            ):
                if value := getattr(band, f"Get{name}")():
                    getattr(copy, f"Set{name}")(value)
            copy.SetColorInterpretation(band.GetColorInterpretation())
            if self.nodata is not None:
                copy.SetNoDataValue(self.nodata)
        if self.nodata is None and not self._has_alpha:
            gdal.SetThreadLocalConfigOption("GDAL_TIFF_INTERNAL_MASK", "YES")
            file.dataset.CreateMaskBand(gdal.GMF_PER_DATASET)
            gdal.SetThreadLocalConfigOption("GDAL_TIFF_INTERNAL_MASK", None)

    def write(self, file: RasterFile, column: int, row: int, tile: Pixels, resampling: str) -> None:
        """Resample one tile."""
        values = self._resampled(tile, resampling)
        wrong = self._misplaced(tile)
        if wrong is not None:
            u, v = tile.centres()
            self.blanked += int(self.footprint.covers(u[wrong], v[wrong]).sum())
            values[-1][wrong.reshape(tile.rows, tile.columns)] = 0
        blank = values[-1] == 0
        values[:-1, blank] = self.nodata or 0
        for number in range(len(self._bands)):
            file.write(file.dataset.GetRasterBand(number + 1), values[number], column, row)
        if self.nodata is None and not self._has_alpha:
            mask = file.dataset.GetRasterBand(1).GetMaskBand()
            file.write(mask, np.where(blank, 0, 255).astype(np.uint8), column, row)
        file.flush()

    def _nodata(self) -> float | None:
        """Return the input's NoData, or else a value it does not use, if there is one."""
        own: float | None = self._bands[0].GetNoDataValue()
        if own is not None or self._has_alpha:
            return own
        dtype = np.dtype(gdal_array.GDALTypeCodeToNumericTypeCode(self.kind))
        if dtype.kind not in "iu":
            return math.nan
        if dtype.itemsize > 4:
            return None
        used = [checked(band.ComputeRasterMinMax, False) for band in self._bands]
        limits = np.iinfo(dtype)
        ends = (limits.min, limits.max) if limits.min else (limits.max, 0)
        return next((end for end in ends if not np.min(used) <= end <= np.max(used)), None)

    def _resampled(self, tile: Pixels, resampling: str) -> Any:
        """Return the bands, and then an alpha band if the input has none."""
        count = len(self._bands) + (not self._has_alpha)
        memory = gdal.GetDriverByName("MEM").Create("", tile.columns, tile.rows, count, self.kind)
        memory.SetGeoTransform(tile.geotransform)
        # Edges alone miss a pole or the date line inside the tile, and GDAL would then also
        # take the tile for a reduction of the whole width and blur it.
        settings = ["SAMPLE_GRID=YES", "SAMPLE_STEPS=65", "SOURCE_EXTRA=16"]
        scale = min(self.footprint.pixel_size / tile.size, 1)
        settings += [f"XSCALE={scale}", f"YSCALE={scale}", "UNIFIED_SRC_NODATA=NO"]
        for number in range(1, count if self.nodata else 0):
            memory.GetRasterBand(number).Fill(self.nodata)
        checked(
            lambda: (
                gdal.Warp(
                    memory,
                    self._source,
                    resampleAlg=resampling,
                    errorThreshold=0,
                    dstAlpha=True,
                    warpOptions=settings,
                    overviewLevel="NONE",
                    options=["-novshiftgrid"],
                    **self._options,
                )
                or None
            )
        )
        return memory.ReadAsArray()

    def _misplaced(self, tile: Pixels) -> Array | None:
        """Tell which pixels PROJ gets wrong. The error is smooth, so most tiles need a sample."""
        if (self._error(tile, 17) < 0.01).all():
            return None
        return ~(self._error(tile, TILE) <= 0.5)

    def _error(self, tile: Pixels, count: int) -> Array:
        """Return how far, in pixels, the points that PROJ would fetch belong from these pixels."""
        u, v = tile.centres(count)
        true_u, true_v = self._route.move(
            *self._by_proj.in_source(*self._by_proj.target.to_degrees(u, v))
        )
        apart = true_u - u
        if isinstance(self._route.target, DegreeFrame):
            turn = 360 / self._route.target.degrees
            apart -= turn * np.round(apart / turn)
        return np.asarray(np.hypot(apart, true_v - v) / tile.size)
