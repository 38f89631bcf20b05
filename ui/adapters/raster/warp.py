"""Reprojects a raster. The route says where each pixel comes from, and GDAL resamples.

A tile of the output is halved until a quadratic follows the route on each patch. What is left,
at a tear, a pole or the edge of a datum's grid, goes through the route pixel by pixel. Either
way a window of the source is read, and resampled in another thread.
"""

from __future__ import annotations

import math
import os
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ....core.maps.pixels import TILE, Pixels
from ....core.numerics.arrays import Array
from ....core.numerics.boxes import Box
from ....core.raster.lookup import Lookup
from ....core.raster.patches import Patch, Points, Quadratic, fit_quadratics, look_up_pixels
from .blanks import Blanks
from .raster_file import RasterFile, Run
from .resampling import resample
from .sampling import ByPoints, ByQuadratic, Sampling
from .source import Source, Window

#: How far a quadratic may stray from the route, in pixels of either raster. GDAL may add as much.
_TOLERANCE = 0.02
#: An output of up to so many pixels has time for the finer tolerance, unless it has a datum step.
_SMALL, _FINE_TOLERANCE = 500_000, 3e-5
#: The most pixels, and the most values in all bands, of a window. They bound memory and the wait
#: after a cancel.
_WINDOW_PIXELS, _WINDOW_VALUES = 1_500_000, 5_000_000
#: How many of the smallest patches go through the route at once.
_PATCHES_AT_ONCE = 12
#: How far each kernel reaches, before it is widened.
_RADIUS = {"near": 0.0, "bilinear": 1.0, "cubic": 2.0, "average": 0.5}
#: An output pixel draws on at most this many source pixels each way.
MAX_SPAN = 2048
_THREADS = min(os.cpu_count() or 1, 4)


class _Piece(NamedTuple):
    """What is resampled in one go, and the index of its pixels in the tile."""

    window: Window
    sampling: Sampling
    pixels: tuple[Any, Any]


class _Canvas:
    """A tile of the output. Threads paint separate parts of it."""

    def __init__(self, place: Patch, bands: int, blanks: Blanks) -> None:
        self._place, self._blanks = place, blanks
        self._values = np.full((bands, place.rows, place.columns), blanks.fill, blanks.dtype)
        self._covered = np.zeros((place.rows, place.columns), bool)

    def paint(self, piece: _Piece, method: str) -> None:
        values, covered = resample(piece.window, piece.sampling, method, self._blanks)
        self._values[(slice(None), *piece.pixels)] = values
        if covered is not None:
            self._covered[piece.pixels] = covered

    def write(self, file: RasterFile) -> None:
        corner = self._place.column, self._place.row
        for number, values in enumerate(self._values, 1):
            file.write(file.dataset.GetRasterBand(number), values, *corner)
        if self._blanks.has_mask:
            mask = file.dataset.GetRasterBand(1).GetMaskBand()
            file.write(mask, self._covered * np.uint8(255), *corner)
        file.flush()


class Warp:
    """One raster on its way to `pixels`, which are typically `reduction` of its own across."""

    def __init__(
        self, source: Source, lookup: Lookup, pixels: Pixels, method: str, reduction: float
    ) -> None:
        self._source, self._lookup, self._method = source, lookup, method
        self._reduction = reduction
        is_small = pixels.columns * pixels.rows <= _SMALL and not lookup.route.shift
        self._tolerance = _FINE_TOLERANCE if is_small else _TOLERANCE
        self._most_pixels = min(_WINDOW_PIXELS, _WINDOW_VALUES // len(source.bands))
        is_light = len(source.bands) * source.dtype.itemsize <= 8
        #: The output, in tiles of the size that suits these bands.
        self.pixels = replace(pixels, tile_side=2 * TILE if is_light else TILE)

    def write(
        self, file: RasterFile, tiles: Iterable[tuple[int, int, Pixels]], blanks: Blanks, run: Run
    ) -> None:
        """Resample the tiles, and write each as soon as it is whole."""
        waiting: deque[Future[None] | _Canvas] = deque()

        def catch_up(ahead: int) -> None:
            while len(waiting) > ahead:
                first = waiting.popleft()
                if isinstance(first, _Canvas):
                    first.write(file)
                else:
                    first.result()
                run.stop_if_canceled()

        pool = ThreadPoolExecutor(_THREADS)
        try:
            for column, row, tile in tiles:
                place = Patch(column, row, tile.columns, tile.rows)
                canvas = _Canvas(place, len(self._source.bands), blanks)
                for piece in self._pieces(tile, run):
                    waiting.append(pool.submit(canvas.paint, piece, self._method))
                    catch_up(2 * _THREADS)
                waiting.append(canvas)
                catch_up(2 * _THREADS)
            catch_up(0)
        finally:
            pool.shutdown(cancel_futures=True)

    def _pieces(self, tile: Pixels, run: Run) -> Iterator[_Piece]:
        patches, rest = [Patch(0, 0, tile.columns, tile.rows)], []
        while patches:
            run.stop_if_canceled()
            some, patches = patches[:64], patches[64:]
            for quadratic in fit_quadratics(self._lookup, tile, some):
                if self._will_do(quadratic):
                    yield from self._by_quadratic(quadratic)
                elif len(parts := quadratic.patch.parts()) > 1:
                    patches += parts
                else:
                    rest += parts
        for start in range(0, len(rest), _PATCHES_AT_ONCE):
            run.stop_if_canceled()
            some = rest[start : start + _PATCHES_AT_ONCE]
            yield from self._by_points(look_up_pixels(self._lookup, tile, some))

    def _will_do(self, quadratic: Quadratic) -> bool:
        if not quadratic.is_within(self._tolerance):
            return False
        spans = np.hypot(*quadratic.slopes.T)
        window = self._window(quadratic.box, self._margin(spans))
        if window is None:
            return True
        if window.columns * window.rows > self._most_pixels:
            return False
        # GDAL averages over the box around a pixel's diagonal, which is flat at a turn of 45°.
        if self._method == "average" and (np.abs(quadratic.slopes.sum(axis=1)) < spans / 2).any():
            return False
        return not self._is_near_the_maps_edge(quadratic.found)

    def _is_near_the_maps_edge(self, positions: Array) -> bool:
        if not self._lookup.overhangs:
            return False
        around = [positions + step[:, None] for step in Box(-1, -1, 1, 1).ring()[:4]]
        return bool(self._lookup.is_off_the_map(*np.hstack(around)).any())

    def _by_quadratic(self, quadratic: Quadratic) -> Iterator[_Piece]:
        box, spans = quadratic.box, np.hypot(*quadratic.slopes.T)
        if place := self._window(box, self._margin(spans)):
            window, corner = self._read(place, spans)
            sampling = ByQuadratic(quadratic, corner, quadratic.allowance(self._tolerance))
            sampling.widening = float(self._widening(spans))
            sampling.is_inside = bool(self._source.placement.holds(*box.ring().T).all())
            yield _Piece(window, sampling, quadratic.patch.slices)

    def _by_points(self, points: Points) -> Iterator[_Piece]:
        """Group single pixels by the part of the source that they need, and by their kernel."""
        placement, is_average = self._source.placement, self._method == "average"
        points = points._replace(spans=points.spans.clip(1e-3, MAX_SPAN))
        size = np.array([[placement.columns], [placement.rows]])
        reach = points.spans / 2 if is_average else 1e-9
        points = points.chosen((np.abs(points.positions - size / 2) < size / 2 + reach).all(axis=0))
        if not is_average:
            points = points._replace(positions=points.positions.clip(1e-9, size - 1e-9))
        widening = self._widening(points.spans)
        block = points.positions.clip(0) // math.isqrt(self._most_pixels)
        kernel = np.unique(widening, return_inverse=True)[1]
        keys = (block[1] * placement.columns + block[0]) * len(widening) + kernel
        order = np.argsort(keys, kind="stable")
        for group in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
            if group.size:
                yield from self._by_group(points.chosen(group), float(widening[group[0]]))

    def _by_group(self, points: Points, widening: float) -> Iterator[_Piece]:
        spans = points.spans.max(axis=1)
        if place := self._window(Box.around(*points.positions), self._margin(spans)):
            window, corner = self._read(place, spans)
            positions = points.positions - corner[:, None]
            if self._method == "average":
                sampling = ByPoints(positions, points.spans)
            else:
                sampling = ByPoints(self._off_the_fringe(positions, window, corner))
            sampling.widening = widening
            yield _Piece(window, sampling, (points.pixels[1:], points.pixels[:1]))

    def _off_the_fringe(self, positions: Array, window: Window, corner: Array) -> Array:
        """Move positions from empty pixels that the edge of the source's map runs through.

        Such a pixel is empty if its centre is off the map, though a part of it is on. The nearest
        valid neighbour stands in, or a map of the world would come back with a slit.
        """
        if window.valid is None or not self._lookup.overhangs:
            return positions
        valid = np.pad(window.valid.any(axis=0), 1)
        cell = positions.astype(int)
        at = np.flatnonzero(~valid[cell[1] + 1, cell[0] + 1])
        if at.size:
            at = at[self._lookup.is_off_the_map(*(cell[:, at] + corner[:, None] + 0.5))]
        around = cell[:, None, at] + np.mgrid[-1:2, -1:2].reshape(2, 9, 1)
        nearest = positions[:, None, at].clip(around + 1e-6, around + 1 - 1e-6)
        apart = np.hypot(*(nearest - positions[:, None, at]))
        apart[~valid[around[1] + 1, around[0] + 1]] = np.inf
        found = np.flatnonzero(np.isfinite(apart).any(axis=0))
        positions[:, at[found]] = nearest[:, apart.argmin(axis=0)[found], found]
        return positions

    def _widening(self, spans: Array) -> Array:
        """Return how much wider a kernel must be for no source pixel to be skipped.

        It is the typical reduction, halved as often as the map's own scale allows at this place.
        It is no greater beside a pole, where only the columns of a source in degrees crowd.
        """
        if self._method in ("near", "average"):
            return np.ones_like(spans[0])
        halvings = np.round(np.log2(self._reduction / np.sqrt(spans[0] * spans[1]))).clip(0)
        widening = np.minimum(self._reduction / 2**halvings, MAX_SPAN / 4)
        return np.where(widening < 1.05, 1.0, widening)

    def _margin(self, spans: Array) -> Array:
        """Return how many columns and rows a window needs around the positions."""
        reach = spans if self._method == "average" else np.full(2, self._widening(spans))
        return np.asarray(np.ceil(_RADIUS[self._method] * reach) + 2)

    def _window(self, box: Box, margin: Array) -> Patch | None:
        """Return the part of the source within a margin of a box, if there is one."""
        size = self._source.placement.columns, self._source.placement.rows
        start = np.floor(np.subtract(box[:2], margin)).clip(0, size).astype(int)
        end = np.ceil(np.add(box[2:], margin)).clip(0, size).astype(int)
        return Patch(*start.tolist(), *(end - start).tolist()) if (end > start).all() else None

    def _read(self, place: Patch, spans: Array) -> tuple[Window, Array]:
        """Return a window, and the source's column and row at which it starts."""
        window, corner = self._source.read(place), np.array(place[:2])
        if self._method != "average":
            return window, corner
        # GDAL drops a pixel whose box juts out of the array, and takes one that comes close to
        # both sides for a pixel on the date line. An empty border prevents both.
        across, down = border = np.ceil(1.5 * spans).astype(int) + 3
        padding = (0, 0), (down, down), (across, across)
        valid = np.ones(window.values[:1].shape, bool) if window.valid is None else window.valid
        return Window(np.pad(window.values, padding), np.pad(valid, padding)), corner - border
