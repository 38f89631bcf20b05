"""Reprojects a raster. The route says where each pixel comes from, and GDAL resamples.

The calling thread follows the route, reads and writes. Others resample, from array to array.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from ....core.maps.pixels import TILE, Pixels
from ....core.raster.kernel import Kernel
from ....core.raster.lookup import Lookup
from ....core.raster.patches import Patch
from .blanks import Blanks
from .calls import THREADS, Run
from .pieces import Cutter, Piece
from .raster_file import RasterFile
from .resampling import resample
from .source import Source

#: How far a polynomial may stray from the route, in pixels. GDAL may add as much again.
_TOLERANCE = 0.02
#: An output of up to so many pixels has time for the finer tolerance, unless it has a datum
#: step: a grid file's shifts have kinks that no polynomial follows so closely.
_SMALL, _FINE_TOLERANCE = 500_000, 3e-5


class _Canvas:
    """A tile of the output. Threads paint separate parts of it."""

    def __init__(self, place: Patch, bands: int, blanks: Blanks) -> None:
        self._place, self._blanks = place, blanks
        self._values = np.full((bands, place.rows, place.columns), blanks.fill, blanks.dtype)
        self._covered = np.zeros((place.rows, place.columns), bool)

    def paint(self, piece: Piece, method: str) -> None:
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
    """One raster on its way to new pixels."""

    def __init__(self, source: Source, lookup: Lookup, pixels: Pixels, kernel: Kernel) -> None:
        self._bands, self._method = len(source.bands), kernel.method
        is_small = pixels.columns * pixels.rows <= _SMALL and not lookup.route.shift
        self._cutter = Cutter(source, lookup, kernel, _FINE_TOLERANCE if is_small else _TOLERANCE)
        is_light = self._bands * source.dtype.itemsize <= 8
        #: The output, in tiles of the size that suits these bands.
        self.pixels = replace(pixels, tile_side=2 * TILE if is_light else TILE)

    def write(
        self, file: RasterFile, tiles: Iterable[tuple[int, int, Pixels]], blanks: Blanks, run: Run
    ) -> None:
        """Resample the tiles, and write each as soon as it is whole."""
        waiting: deque[Future[None] | _Canvas] = deque()
        pool = ThreadPoolExecutor(THREADS)
        try:
            for column, row, tile in tiles:
                canvas = _Canvas(Patch(column, row, tile.columns, tile.rows), self._bands, blanks)
                for piece in self._cutter.pieces(tile, run):
                    waiting.append(pool.submit(canvas.paint, piece, self._method))
                    _catch_up(waiting, 2 * THREADS, file, run)
                waiting.append(canvas)
                _catch_up(waiting, 2 * THREADS, file, run)
            _catch_up(waiting, 0, file, run)
        finally:
            pool.shutdown(cancel_futures=True)


def _catch_up(
    waiting: deque[Future[None] | _Canvas], left: int, file: RasterFile, run: Run
) -> None:
    """Wait for pieces, and write the canvas that follows its pieces, until few are `left`."""
    run.stop_if_canceled()
    while len(waiting) > left:
        first = waiting.popleft()
        if isinstance(first, _Canvas):
            first.write(file)
        else:
            first.result()
        run.stop_if_canceled()
