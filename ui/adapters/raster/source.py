"""Reads a raster layer's file a window at a time, with what QGIS takes for no data in it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal, gdal_array
from qgis.core import QgsProviderRegistry, QgsRasterRange

from ....core.errors import GaussKruegerError
from ....core.numerics.arrays import Array
from ....core.raster.nodata import Range, stored_range
from ....core.raster.patches import Patch
from ....core.translation import tr
from ..crs.systems import Crs
from .calls import READING, WRITING, Run, checked, close_checked, configured, failure, open_raster
from .layers import RasterInput
from .placement import placement_of

#: The bytes of GDAL's block cache that we fill before we empty it. GDAL would take gigabytes.
_CACHE = 32 << 20
#: About how many values a pass over the whole raster reads at once.
_STRIP = 1 << 21
#: These are decoded from the top for every step back.
_SEQUENTIAL = ("PNG", "JPEG", "BIGGIF", "XYZ")
_BOUNDS = QgsRasterRange.BoundsType


class Window(NamedTuple):
    """Pixels, indexed by band, row and column."""

    values: Array
    #: One plane for all bands, or one for each. None if every value is valid.
    valid: Array | None


class Source:
    """The file of a layer. Only the thread that made it may read from it."""

    def __init__(self, layer: RasterInput) -> None:
        self.dataset = self._pixels = _opened(layer)
        self.bands = [self.dataset.GetRasterBand(n + 1) for n in range(self.dataset.RasterCount)]
        self.placement = placement_of(self.dataset)
        self.crs: Crs = layer.crs
        if not self.crs.isValid() and self.dataset.GetGCPProjection():
            self.crs = Crs.fromWkt(self.dataset.GetGCPProjection())
        self.kind: int = self.bands[0].DataType
        for band in self.bands:
            self.kind = gdal.DataTypeUnion(self.kind, band.DataType)
        self.dtype = self._stored = np.dtype(gdal_array.GDALTypeCodeToNumericTypeCode(self.kind))
        if _is_signed_byte(self.bands[0]):
            self.kind, self.dtype, self._stored = gdal.GDT_Int16, np.dtype("i2"), np.dtype("i1")
        #: For each band, the values that are NoData.
        self.nodata = [_nodata_ranges(layer, band, self.dtype) for band in self.bands]
        last = self.bands[-1].GetColorInterpretation()
        self.has_alpha = len(self.bands) > 1 and last == gdal.GCI_AlphaBand
        self._masks = _masks(self.bands)
        self.has_mask = bool(self._masks)
        self.is_compressed = _is_compressed(self.dataset, self._stored.itemsize)
        self._cached = self._largest_read = 0

    def close(self) -> None:
        """Let go of the files."""
        self.bands, self._masks = [], []
        self.dataset = self._pixels = None

    def unpack(self, run: Run) -> None:
        """Copy a file that can only be read from top to bottom into one that is read anywhere."""
        driver, block = self.dataset.GetDriver().ShortName, self.bands[0].GetBlockSize()
        # GDAL shows a TIFF of one long strip, as scanners write, as one of single rows.
        if driver not in _SEQUENTIAL and not (self.is_compressed and block[1] == 1):
            return
        path, size = run.scratch("unpacked.tif"), (self.placement.columns, self.placement.rows)
        options = ["TILED=YES", "SPARSE_OK=YES", "INTERLEAVE=BAND", "BLOCKYSIZE=16"]
        with checked(WRITING):
            create = gdal.GetDriverByName("GTiff").Create
            copy = [create(path, *size, len(self.bands), self.kind, options)]
        try:
            for strip in self.strips(run):
                values = self._values(strip)
                with checked(WRITING):
                    for number, plane in enumerate(values, 1):
                        copy[0].GetRasterBand(number).WriteArray(plane, 0, strip.row)
                    copy[0].FlushCache()
        finally:
            close_checked(copy)
        self._pixels, self._stored = open_raster(path, WRITING), self.dtype

    def strips(self, run: Run) -> Iterator[Patch]:
        """Yield windows that cover the raster from the top, until the user cancels."""
        columns, rows = self.placement.columns, self.placement.rows
        height = 16 * math.ceil(_STRIP / (16 * columns * len(self.bands)))
        for row in range(0, rows, height):
            run.stop_if_canceled()
            yield Patch(0, row, columns, min(height, rows - row))

    def read(self, patch: Patch) -> Window:
        """Return a part of the raster."""
        values = self._values(patch)
        planes = [self._valid_in(band, ranges) for band, ranges in zip(values, self.nodata)]
        shared = [values[-1] > 0] if self.has_alpha else []
        with checked(READING):
            masks = [mask.ReadAsArray(*patch) for mask in self._masks]
        if len(masks) == 1:
            shared.append(masks[0] > 0)
        elif masks:
            planes = [(m > 0) if p is None else p & (m > 0) for p, m in zip(planes, masks)]
        return Window(values, _combined(planes, shared))

    @staticmethod
    def _valid_in(values: Array, ranges: list[Range]) -> Array | None:
        empty = [each.holds(values.real) for each in ranges]
        if values.dtype.kind in "fc":
            empty.append(np.isnan(values))
        empty = [plane for plane in empty if plane.any()]
        return ~np.logical_or.reduce(empty) if empty else None

    def _values(self, patch: Patch) -> Array:
        values = np.empty((len(self.bands), patch.rows, patch.columns), self._stored)
        before = gdal.GetCacheUsed()
        with checked(READING):
            into = values if len(values) > 1 else values[0]
            is_read = self._pixels.ReadAsArray(*patch, buf_obj=into) is not None
        if not is_read:
            raise failure(READING, gdal.GetLastErrorMsg())
        self._limit_cache(gdal.GetCacheUsed() - before)
        return values.astype(self.dtype, copy=False)

    def _limit_cache(self, added: int) -> None:
        """A file in strips caches its whole width for one window, and the next ones need that."""
        self._cached += max(added, 0)
        self._largest_read = max(self._largest_read, added)
        if self._cached > max(_CACHE, 2 * self._largest_read):
            for each in (self._pixels, self.dataset, *self._masks):
                each.FlushCache()
            self._cached = 0


def _opened(layer: RasterInput) -> gdal.Dataset:
    """Open the file as QGIS does, with the layer's open options."""
    if layer.provider_type != "gdal":
        raise GaussKruegerError(tr("The input is not a raster file. Save it as a GeoTIFF first."))
    registry = QgsProviderRegistry.instance()
    parts = registry.decodeUri("gdal", layer.source)
    options = parts.pop("openOptions", None) or []
    parts.pop("credentialOptions", None)  # QGIS has passed them to GDAL already
    # Direct reading keeps the strips of an uncompressed GeoTIFF out of the cache.
    with configured("GTIFF_DIRECT_IO", "YES"):
        dataset = open_raster(registry.encodeUri("gdal", parts), READING, options)
    if not dataset.RasterCount:
        raise GaussKruegerError(
            tr("The file holds several rasters. Add the one you mean to the project, and use that.")
        )
    return dataset


def _is_compressed(dataset: gdal.Dataset, itemsize: int) -> bool:
    """Not every format says so, but its file is then smaller than its pixels."""
    if dataset.GetMetadataItem("COMPRESSION", "IMAGE_STRUCTURE"):
        return True
    files = dataset.GetFileList()
    status = gdal.VSIStatL(files[0]) if files else None
    values = dataset.RasterXSize * dataset.RasterYSize * dataset.RasterCount
    return status is None or bool(status.size < values * itemsize)


def _is_signed_byte(band: gdal.Band) -> bool:
    """Before 3.7, GDAL has no such type and would resample these as unsigned."""
    if hasattr(gdal, "GDT_Int8"):
        return False
    return bool(band.GetMetadataItem("PIXELTYPE", "IMAGE_STRUCTURE") == "SIGNEDBYTE")


def _nodata_ranges(layer: RasterInput, band: gdal.Band, dtype: Any) -> list[Range]:
    """Return the file's NoData unless the layer has turned it off, and the layer's own."""
    number, own, ranges = band.GetBand(), band.GetNoDataValue(), []
    if own is not None and not math.isnan(own) and layer.provider.useSourceNoDataValue(number):
        ranges.append(stored_range(own, own, (True, True), dtype))
    scale, offset = band.GetScale() or 1, band.GetOffset() or 0
    for given in layer.provider.userNoDataValues(number):
        # The user gives values as QGIS shows them, after scale and offset.
        bounds = [(bound - offset) / scale for bound in (given.min(), given.max())]
        if dtype.kind in "iu":
            bounds = [round(bound, 6) for bound in bounds]
        closed = [
            given.bounds() in (_BOUNDS.IncludeMinAndMax, one_end)
            for one_end in (_BOUNDS.IncludeMin, _BOUNDS.IncludeMax)
        ]
        low, high = (0, 1) if scale > 0 else (1, 0)
        ranges.append(stored_range(bounds[low], bounds[high], (closed[low], closed[high]), dtype))
    return [each for each in ranges if each]


def _masks(bands: list[gdal.Band]) -> list[gdal.Band]:
    """Return the masks that say more than NoData and alpha do: one for all bands, or one each."""
    flags = [band.GetMaskFlags() for band in bands]
    if flags[0] & gdal.GMF_PER_DATASET and not flags[0] & gdal.GMF_ALPHA:
        return [bands[0].GetMaskBand()]
    return [band.GetMaskBand() for band in bands] if 0 in flags else []


def _combined(planes: list[Array | None], shared: list[Array]) -> Array | None:
    """Join the bands' own validity to what holds for all, in as few planes as will do."""
    own = [plane for plane in planes if plane is not None]
    shared = [plane for plane in shared if not plane.all()]
    if not own:
        return np.logical_and.reduce(shared)[None] if shared else None
    valid = np.array([np.ones_like(own[0]) if plane is None else plane for plane in planes])
    for plane in shared:
        valid &= plane
    return valid[:1] if (valid[1:] == valid[0]).all() else valid
