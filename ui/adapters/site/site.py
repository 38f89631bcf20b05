"""A site: the places that count for a design, and its outline on the pixels of a map."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from osgeo import gdal, ogr

from ....core.ellipsoid import Ellipsoid
from ....core.geometry.codec import encode
from ....core.geometry.columns import Geometries
from ....core.grid import GaussKrueger
from ....core.maps.pixels import Pixels, round_size
from ....core.numerics.arrays import Array
from ....core.numerics.boxes import Box
from ....core.site.design import site_grid
from ..raster.calls import RESAMPLING, checked
from ..vector.shapes import multi_line, to_wkb

#: An area gets about this many cells, on a raster of at most this many pixels.
_CELLS, _PIXELS = 250_000, 9_000_000
#: An area with fewer cells than this is too thin for them, and counts as its outline.
_FEW_CELLS = 1000
_STATIONS = 20_000
#: Pixels along the longer side of a map of points or lines, and those that it shows around them.
_SIDE, _MARGIN = 300, 6
#: Pixels along the longer side for heights inside an outline, and for a first count of its cells.
_COARSE_SIDE, _TRIAL_SIDE = 200, 500

#: Longitude, latitude, and the height as the layer has it.
Places = tuple[Array, Array, Array]


@dataclass(frozen=True, eq=False)
class Site:
    """Geometries in degrees, of one `dimension`, with a `stored` height or NaN at each vertex.

    In an area that `is_level`, all vertices have the same height.
    """

    ellipsoid: Ellipsoid
    geometries: Geometries
    dimension: int
    stored: Array
    is_level: bool

    @cached_property
    def places(self) -> Places:
        """The points themselves, or places spread evenly along the lines or over the areas."""
        if self.dimension == 0:
            return self.geometries.x, self.geometries.y, self.stored
        if self._cells is not None:
            return self._cells
        return self._stations()

    def mapped(self, grid: GaussKrueger) -> tuple[Pixels, Array, Array]:
        """Return pixels on a grid, which of them show the site, and their stored heights."""
        if self._cells is not None:
            return self._areas(grid)
        x, y = grid.forward(*self.places[:2])
        box = Box.around(x, y)
        size = round_size(max(box.width, box.height, 100) / _SIDE)
        margin = _MARGIN * size
        box = Box(box.west - margin, box.south - margin, box.east + margin, box.north + margin)
        pixels = Pixels.over(box, size)
        if self.dimension == 0:
            hull = multi_line([np.column_stack((x, y))[[0, *range(len(x))]]]).convexHull()
            inside = _burnt(pixels, [to_wkb(hull.buffer(margin, 8))]) > 0
        else:
            inside = np.isfinite(_interpolated(pixels, x, y, np.zeros(len(x)), _MARGIN))
        return pixels, inside, _interpolated(pixels, x, y, self.places[2])

    @cached_property
    def _local(self) -> GaussKrueger:
        return site_grid(self.ellipsoid, self.geometries.x, self.geometries.y)

    def _on(self, grid: GaussKrueger) -> Geometries:
        return self.geometries.with_xy(*grid.forward(self.geometries.x, self.geometries.y))

    @cached_property
    def _cells(self) -> Places | None:
        if self.dimension < 2:
            return None
        pixels, inside, stored = self._areas(self._local)
        row, column = np.nonzero(inside)
        if len(row) < _FEW_CELLS:
            return None
        x, y = pixels.west + (column + 0.5) * pixels.size, pixels.north - (row + 0.5) * pixels.size
        lon, lat = self._local.inverse(x, y)
        return lon, lat, stored[inside]

    def _areas(self, grid: GaussKrueger) -> tuple[Pixels, Array, Array]:
        moved = self._on(grid)
        wkbs, box = encode(moved), Box.around(moved.x, moved.y)
        # Counting pixels also measures polygons that overlap, or cross themselves.
        trial = Pixels.over(box, max(box.width, box.height, 1) / _TRIAL_SIDE)
        area = np.count_nonzero(_burnt(trial, wkbs)) * trial.size**2
        size = math.sqrt(max(area / _CELLS, box.width * box.height / _PIXELS))
        pixels = Pixels.over(box, round_size(max(size, box.width / 2e4, box.height / 2e4, 0.01)))
        number = _burnt(pixels, wkbs)
        if self.is_level:
            heights = np.append(np.nan, moved.reduce(np.fmax, self.stored))
            return pixels, number > 0, heights.astype(np.float32)[number]
        lon, lat, heights = self._stations()
        return pixels, number > 0, _smooth(pixels, *grid.forward(lon, lat), heights)

    def _stations(self) -> Places:
        moved = self._on(self._local)
        lengths = np.sqrt(moved.squared_lengths)
        if not lengths.any():
            return self.geometries.x, self.geometries.y, self.stored
        ends = np.cumsum(lengths)
        along = (np.arange(_STATIONS) + 0.5) / _STATIONS * ends[-1]
        edge = np.searchsorted(ends, along)
        share = 1 - (ends[edge] - along) / lengths[edge]
        x, y, stored = (
            v[edge] + share * (v[edge + 1] - v[edge]) for v in (moved.x, moved.y, self.stored)
        )
        lon, lat = self._local.inverse(x, y)
        return lon, lat, stored


def _in_memory(pixels: Pixels, kind: int) -> gdal.Dataset:
    dataset = gdal.GetDriverByName("MEM").Create("", pixels.columns, pixels.rows, 1, kind)
    dataset.SetGeoTransform(pixels.geotransform)
    return dataset


def _burnt(pixels: Pixels, wkbs: list[bytes]) -> Array:
    """Return for each pixel the number, from 1, of the area that holds its centre; or 0."""
    # GDAL 3.11 merged the two drivers.
    source = (ogr.GetDriverByName("MEM") or ogr.GetDriverByName("Memory")).CreateDataSource("")
    layer = source.CreateLayer("site")
    layer.CreateField(ogr.FieldDefn("number", ogr.OFTInteger))
    for number, wkb in enumerate(wkbs, 1):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetField(0, number)
        feature.SetGeometry(ogr.CreateGeometryFromWkb(wkb))
        layer.CreateFeature(feature)
    dataset = _in_memory(pixels, gdal.GDT_Int32)
    with checked(RESAMPLING):
        gdal.RasterizeLayer(dataset, [1], layer, options=["ATTRIBUTE=number"])
    return np.asarray(dataset.ReadAsArray())


def _smooth(pixels: Pixels, x: Array, y: Array, values: Array) -> Array:
    """Like `_interpolated` on coarser pixels, since its time grows with the cube of their side."""
    step = math.ceil(max(pixels.columns, pixels.rows) / _COARSE_SIDE)
    shape = math.ceil(pixels.columns / step), math.ceil(pixels.rows / step)
    coarse = Pixels(pixels.west, pixels.north, pixels.size * step, *shape)
    surface = _interpolated(coarse, x, y, values)
    return surface[np.ix_(np.arange(pixels.rows) // step, np.arange(pixels.columns) // step)]


def _interpolated(pixels: Pixels, x: Array, y: Array, values: Array, reach: int = 0) -> Array:
    """Spread values at points over the pixels by inverse distance; `reach` pixels far, if given."""
    surface = np.full((pixels.rows, pixels.columns), np.nan, np.float32)
    known = np.abs(values) < 1e6
    if not known.any():
        return surface
    column = ((x[known] - pixels.west) // pixels.size).astype(int).clip(0, pixels.columns - 1)
    row = ((pixels.north - y[known]) // pixels.size).astype(int).clip(0, pixels.rows - 1)
    surface[row, column] = values[known]
    dataset = _in_memory(pixels, gdal.GDT_Float32)
    band = dataset.GetRasterBand(1)
    band.SetNoDataValue(np.nan)
    band.WriteArray(surface)
    reach = reach or pixels.rows + pixels.columns
    with checked(RESAMPLING):
        gdal.FillNodata(band, None, reach, 0, ["TEMP_FILE_DRIVER=MEM"])
    return np.asarray(band.ReadAsArray())
