"""Cuts a tile of the output into pieces that GDAL can resample, and reads the source for each.

A tile is halved until a polynomial follows the route on each patch. What is left, at a tear, a
pole or the edge of a datum's grid, goes through the route pixel by pixel.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ....core.maps.pixels import Pixels
from ....core.numerics.arrays import Array
from ....core.numerics.boxes import Box
from ....core.raster.fringe import is_near_fringe, move_off_fringe
from ....core.raster.kernel import MAX_SPAN, Kernel
from ....core.raster.lookup import Lookup
from ....core.raster.patches import Patch, Points, Polynomial, fit_polynomials, look_up_pixels
from .calls import Run
from .sampling import ByPoints, ByPolynomial, Sampling
from .source import Source, Window

#: The most pixels, and the most values in all bands, of a window. These and the next two bound
#: memory and the wait after a cancel.
_WINDOW_PIXELS, _WINDOW_VALUES = 1_500_000, 5_000_000
#: How many patches are fitted at once, and how many looked up pixel by pixel.
_FITS_AT_ONCE, _LOOKUPS_AT_ONCE = 64, 12
#: Pixels that average more source pixels each way than this are few, and are taken one by one.
_WIDE_AVERAGE = 64


class Piece(NamedTuple):
    """What is resampled in one go, and the index of its rows and columns in the tile."""

    window: Window
    sampling: Sampling
    pixels: tuple[Any, Any]


class Cutter:
    """A polynomial may stray from the route by `tolerance`, in pixels of either raster."""

    def __init__(self, source: Source, lookup: Lookup, kernel: Kernel, tolerance: float) -> None:
        self._source, self._lookup, self._kernel = source, lookup, kernel
        self._tolerance = tolerance
        self._size = np.array([source.placement.columns, source.placement.rows])
        self._most_pixels = min(_WINDOW_PIXELS, _WINDOW_VALUES // len(source.bands))

    def pieces(self, tile: Pixels, run: Run) -> Iterator[Piece]:
        """Yield pieces that cover all that the source has of a tile, each pixel once."""
        patches, rest = [Patch(0, 0, tile.columns, tile.rows)], []
        while patches:
            run.stop_if_canceled()
            some, patches = patches[:_FITS_AT_ONCE], patches[_FITS_AT_ONCE:]
            for patch, fit in zip(some, fit_polynomials(self._lookup, tile, some, self._tolerance)):
                if fit is not None and self._will_do(fit):
                    yield from self._by_polynomial(fit)
                elif len(parts := patch.parts()) > 1:
                    patches += parts
                else:
                    rest.append(patch)
        for start in range(0, len(rest), _LOOKUPS_AT_ONCE):
            run.stop_if_canceled()
            some = rest[start : start + _LOOKUPS_AT_ONCE]
            for group in self._groups(self._on_source(look_up_pixels(self._lookup, tile, some))):
                yield from self._by_points(group)

    def _will_do(self, fit: Polynomial) -> bool:
        place = self._place(fit.box, fit.spans)
        if place is None:
            return True
        if place.columns * place.rows > self._most_pixels:
            return False
        if self._kernel.is_average:
            # GDAL averages over the box around a pixel's diagonal, which is flat at a turn of 45°.
            is_flat = (np.abs(fit.slopes.sum(axis=1)) < fit.spans / 2).any()
            if is_flat or fit.spans.max() > _WIDE_AVERAGE:
                return False
        return not is_near_fringe(self._lookup, fit.found)

    def _by_polynomial(self, fit: Polynomial) -> Iterator[Piece]:
        if place := self._place(fit.box, fit.spans):
            window, corner = self._read(place, overhang=2 * fit.spans)
            sampling = ByPolynomial(fit, corner, self._tolerance)
            sampling.widening = float(self._kernel.widening(fit.spans))
            sampling.is_inside = bool(self._source.placement.holds(*fit.box.ring().T).all())
            yield Piece(window, sampling, fit.patch.slices)

    def _on_source(self, points: Points) -> Points:
        """Keep the pixels whose centre is on the source; for an average, the part that is."""
        size = self._size[:, None]
        reach = points.spans / 2 if self._kernel.is_average else 1e-7
        low, high = (points.positions - reach).clip(0), np.minimum(points.positions + reach, size)
        spans = high - low if self._kernel.is_average else points.spans
        points = Points(points.pixels, (low + high) / 2, spans.clip(1e-6, MAX_SPAN))
        return points.chosen((high - low > 1e-8).all(axis=0))

    def _groups(self, points: Points) -> list[Points]:
        """Group pixels by the part of the source that they need, and by their kernel's width."""
        widths, width = np.unique(self._kernel.widening(points.spans), return_inverse=True)
        across, down = points.positions // math.isqrt(self._most_pixels)
        keys = (down * self._size[0] + across) * len(widths) + width
        order = np.argsort(keys, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)
        return [points.chosen(group) for group in groups if group.size]

    def _by_points(self, points: Points) -> Iterator[Piece]:
        if place := self._place(Box.around(*points.positions), points.spans.max(axis=1)):
            window, corner = self._read(place, overhang=np.zeros(2))
            positions = points.positions - corner[:, None]
            if window.valid is not None:
                move_off_fringe(self._lookup, positions, window.valid, corner)
            sampling = ByPoints(positions, points.spans if self._kernel.is_average else None)
            sampling.widening = float(self._kernel.widening(points.spans[:, 0]))
            yield Piece(window, sampling, (points.pixels[1:], points.pixels[:1]))

    def _place(self, box: Box, spans: Array) -> Patch | None:
        """Return the part of the source that the kernel reaches from a box, if there is one."""
        margin = self._kernel.margin(spans)
        start = np.floor(np.subtract(box[:2], margin)).clip(0, self._size).astype(int)
        end = np.ceil(np.add(box[2:], margin)).clip(0, self._size).astype(int)
        return Patch(*start.tolist(), *(end - start).tolist()) if (end > start).all() else None

    def _read(self, place: Patch, overhang: Array) -> tuple[Window, Array]:
        """Return a window, and the source's column and row at which it starts."""
        window, corner = self._source.read(place), np.array(place[:2])
        if not self._kernel.is_average:
            return window, corner
        # GDAL drops a pixel whose box overhangs the array, and takes one that comes close to
        # both sides for a pixel on the date line. An empty border prevents both.
        across, down = border = np.ceil(overhang).astype(int) + 3
        padding = (0, 0), (down, down), (across, across)
        valid = np.ones(window.values[:1].shape, bool) if window.valid is None else window.valid
        return Window(np.pad(window.values, padding), np.pad(valid, padding)), corner - border
