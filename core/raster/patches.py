"""Divides a tile of the output into patches on which a polynomial can stand in for the route."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..maps.pixels import Pixels
from ..numerics.arrays import Array, Pair
from ..numerics.boxes import Box, lattice
from .lookup import Lookup

#: A patch of this many pixels a side is not divided: its pixels are looked up one by one.
SMALLEST = 64

# Where a polynomial is fitted and checked, on a patch that reaches from -1 to 1. The outermost
# points lie a step beyond it, to catch the corner of a datum's grid that pokes in between two.
_SAMPLES = lattice(Box(-1.125, -1.125, 1.125, 1.125), 19)


def _terms(s: Array, t: Array, degree: int) -> Array:
    """Return 1, s, t, s², st and so on."""
    return np.array([s ** (n - k) * t**k for n in range(degree + 1) for k in range(n + 1)])


_TERMS = {degree: _terms(*_SAMPLES, degree) for degree in (2, 3)}
_LEAST_SQUARES = {degree: np.linalg.pinv(terms) for degree, terms in _TERMS.items()}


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


class Polynomial:
    """The source's column and row over a patch, fitted to those `found` at the samples."""

    def __init__(self, patch: Patch, found: Array, degree: int) -> None:
        self.patch, self.found, self.degree = patch, found, degree
        self._coefficients = found @ _LEAST_SQUARES[degree]
        #: Source columns and rows (first index) for an output column and row, in the middle.
        self.slopes: Array = self._coefficients[:, 1:3] * 2 / [patch.columns, patch.rows]
        #: How many source columns and rows a pixel is wide and high there.
        self.spans: Array = np.hypot(*self.slopes.T)

    @property
    def area(self) -> float:
        """How many source pixels the pixel in the middle covers."""
        (a, b), (c, d) = self.slopes
        return float(abs(a * d - b * c))

    def at(self, s: Array, t: Array) -> Array:
        """Return column and row. The patch reaches from -1 to 1 in `s` and `t`."""
        return np.asarray(self._coefficients @ _terms(s, t, self.degree))

    @cached_property
    def box(self) -> Box:
        """The source's columns and rows under the patch."""
        return Box.around(*self.at(_SAMPLES[0].clip(-1, 1), _SAMPLES[1].clip(-1, 1)))

    def error(self) -> float:
        """Return how far it is from the route at worst, in the smaller pixels of the two."""
        (a, b), (c, d) = self.slopes
        if not self.area:
            return np.inf
        in_source = self._coefficients @ _TERMS[self.degree] - self.found
        # By hand, because OpenBLAS wakes its threads even to invert two rows.
        in_output = np.array([[d, -b], [-c, a]]) @ in_source / self.area
        return float(max(np.hypot(*in_source).max(), np.hypot(*in_output).max()))


def fit_polynomials(
    lookup: Lookup, tile: Pixels, patches: Sequence[Patch], tolerance: float
) -> list[Polynomial | None]:
    """Return for each patch of a tile the quadratic or else the cubic that holds, if one does."""
    column, row, columns, rows = np.array(patches).T[:, :, None]
    s, t = _SAMPLES
    found = _look_up(lookup, tile, column + columns * (s + 1) / 2, row + rows * (t + 1) / 2)
    return [_fitted(patch, found[:, at], tolerance) for at, patch in enumerate(patches)]


def _fitted(patch: Patch, found: Array, tolerance: float) -> Polynomial | None:
    if np.isfinite(found).all():
        for degree in _TERMS:
            if (fit := Polynomial(patch, found, degree)).error() < tolerance:
                return fit
    return None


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
    sideways, downwards = np.abs(np.diff(found, axis=3)), np.abs(np.diff(found, axis=2))
    spans = np.hypot(
        _shorter(sideways[:, :, 1:-1, 1:], sideways[:, :, 1:-1, :-1]),
        _shorter(downwards[:, :, 1:, 1:-1], downwards[:, :, :-1, 1:-1]),
    )
    inner = (..., slice(1, -1), slice(1, -1))
    wanted = ((across < columns) & (down < rows) & np.isfinite(found).all(axis=0))[inner]
    spans = np.nan_to_num(spans[:, wanted], nan=1.0)
    return Points(pixels[inner][:, wanted], found[inner][:, wanted], spans)


def _shorter(first: Array, second: Array) -> Array:
    """Of the steps to a pixel's two neighbours, return the one that crosses no tear."""
    return np.where((np.hypot(*first) < np.hypot(*second)) | np.isnan(second[0]), first, second)


def _look_up(lookup: Lookup, tile: Pixels, column: Array, row: Array) -> Array:
    found: Pair = lookup(*tile.to_map(column.ravel(), row.ravel()))
    return np.reshape(found, (2, *column.shape))
