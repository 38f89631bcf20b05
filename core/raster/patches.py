"""Divides a tile of the output into patches on which a quadratic can stand in for the route."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..maps.pixels import Pixels
from ..numerics.arrays import Array, Pair
from ..numerics.boxes import Box, lattice
from .lookup import Lookup

#: A patch of this many pixels a side is not divided: its pixels are looked up one by one.
SMALLEST = 64

# Where a quadratic is fitted and checked, on a patch that reaches from -1 to 1. The outermost
# points lie a step beyond it, to catch the corner of a datum's grid that pokes in between two.
_SAMPLES = lattice(Box(-1.125, -1.125, 1.125, 1.125), 19)


def _terms(s: Array, t: Array) -> Array:
    return np.array([np.ones_like(s), s, t, s * s, s * t, t * t])


_TERMS = _terms(*_SAMPLES)
_LEAST_SQUARES = np.linalg.pinv(_TERMS)


class Patch(NamedTuple):
    """A rectangle of pixels."""

    column: int
    row: int
    columns: int
    rows: int

    @property
    def slices(self) -> tuple[slice, slice]:
        """Its rows and columns, as an index."""
        return slice(self.row, self.row + self.rows), slice(self.column, self.column + self.columns)

    def parts(self) -> list[Patch]:
        """Halve the sides that are longer than `SMALLEST`."""
        return [
            Patch(column, row, columns, rows)
            for row, rows in _halves(self.row, self.rows)
            for column, columns in _halves(self.column, self.columns)
        ]


def _halves(start: int, length: int) -> list[tuple[int, int]]:
    if length <= SMALLEST:
        return [(start, length)]
    return [(start, length // 2), (start + length // 2, length - length // 2)]


@dataclass(frozen=True)
class Quadratic:
    """The source's column and row over a patch, fitted to the `found` ones at the samples."""

    patch: Patch
    found: Array

    def at(self, s: Array, t: Array) -> Array:
        """Return column and row. The patch reaches from -1 to 1 in `s` and `t`."""
        return np.asarray(self.found @ _LEAST_SQUARES @ _terms(s, t))

    @property
    def slopes(self) -> Array:
        """Source columns and rows (first index) for an output column and row, in the middle."""
        linear = (self.found @ _LEAST_SQUARES)[:, 1:3]
        return np.asarray(linear * 2 / [self.patch.columns, self.patch.rows])

    @property
    def box(self) -> Box:
        """The source's columns and rows under the patch."""
        return Box.around(*self.at(_SAMPLES[0].clip(-1, 1), _SAMPLES[1].clip(-1, 1)))

    def allowance(self, tolerance: float) -> float:
        """Return the source pixels that are `tolerance` or less of a pixel of either raster."""
        return tolerance * min(1.0, float(np.linalg.svd(self.slopes, compute_uv=False)[-1]))

    def is_within(self, tolerance: float) -> bool:
        """Tell whether it is that close to the route at every sample, in pixels."""
        if not np.isfinite(self.found).all():
            return False
        return bool(np.hypot(*(self.at(*_SAMPLES) - self.found)).max() < self.allowance(tolerance))


def fit_quadratics(lookup: Lookup, tile: Pixels, patches: Sequence[Patch]) -> list[Quadratic]:
    """Return the best quadratic for each patch of a tile, however good that is."""
    column, row, columns, rows = np.array(patches).T[:, :, None]
    s, t = _SAMPLES
    found = _look_up(lookup, tile, column + columns * (s + 1) / 2, row + rows * (t + 1) / 2)
    return [Quadratic(patch, found[:, at]) for at, patch in enumerate(patches)]


class Points(NamedTuple):
    """Single pixels of a tile. The arrays have a row for columns and one for rows."""

    #: Column and row in the tile.
    pixels: Array
    #: Where their centres lie in the source.
    positions: Array
    #: How many source columns and rows each is wide and high.
    spans: Array

    def chosen(self, which: Array) -> Points:
        """Return some of them."""
        return Points(*(each[:, which] for each in self))


def look_up_pixels(lookup: Lookup, tile: Pixels, patches: Sequence[Patch]) -> Points:
    """Put every pixel of some patches through the route."""
    column, row, columns, rows = np.array(patches).T[:, :, None, None]
    down, across = np.mgrid[-1 : rows.max() + 1, -1 : columns.max() + 1]
    pixels = np.array([column + across, row + down])
    found = _look_up(lookup, tile, pixels[0] + 0.5, pixels[1] + 0.5)
    # Of the steps to a pixel's two neighbours, the shorter is the one that crosses no tear.
    sideways, downwards = np.abs(np.diff(found, axis=3)), np.abs(np.diff(found, axis=2))
    spans = np.hypot(
        np.fmin(sideways[:, :, 1:-1, 1:], sideways[:, :, 1:-1, :-1]),
        np.fmin(downwards[:, :, 1:, 1:-1], downwards[:, :, :-1, 1:-1]),
    )
    inner = (..., slice(1, -1), slice(1, -1))
    wanted = ((across < columns) & (down < rows) & np.isfinite(found).all(axis=0))[inner]
    spans = np.nan_to_num(spans[:, wanted], nan=1.0)
    return Points(pixels[inner][:, wanted], found[inner][:, wanted], spans)


def _look_up(lookup: Lookup, tile: Pixels, column: Array, row: Array) -> Array:
    found: Pair = lookup(*tile.to_map(column.ravel(), row.ravel()))
    return np.reshape(found, (2, *column.shape))
