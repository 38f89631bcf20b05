"""Lengths and areas on the grid and on the ellipsoid, by integrating the point scale."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import numpy as np

from ..grid import GaussKrueger
from ..numerics.arrays import Array, Pair, offsets_of

#: Over this many metres two Gauss points integrate the scale to about 1e-12.
_LONGEST_EDGE = 50_000.0


def lengths(grid: GaussKrueger, lines: Sequence[Array]) -> Pair:
    """Return the grid and the ellipsoid length of each line of eastings and northings."""
    owner, start, step = _edges(lines)
    inverse_scale = sum(
        weight / _scale(grid, start + share * step, start) for share, weight in _gauss(2)
    )
    size = np.abs(step)
    return np.bincount(owner, size, len(lines)), np.bincount(
        owner, size * inverse_scale, len(lines)
    )


def areas(grid: GaussKrueger, rings: Sequence[Array]) -> Pair:
    """Return the grid and the ellipsoid area inside each ring.

    By Green's theorem the latter is ∮ G dN, where G is ∫ dE / k² from a fixed easting. That is
    taken at the ring's side nearest the central meridian, so the way from it stays on the map.
    """
    owner, start, step = _edges(rings)
    spans = np.array([(ring[:, 0].min(), ring[:, 0].max()) for ring in rings])
    base = np.clip(grid.false_easting, *spans.T)[owner]
    orders = np.select([np.ptp(spans, axis=1) < width for width in (1e5, 1.5e6)], (3, 6), 16)[owner]
    integral = np.zeros(len(owner))
    for order in np.unique(orders).tolist():
        at = np.flatnonzero(orders == order)
        for (share, weight), (part, inner_weight) in product(_gauss(2), _gauss(order)):
            point = start[at] + share * step[at]
            width = point.real - base[at]
            scale = _scale(grid, point - part * width, start[at])
            integral[at] += weight * inner_weight * width / scale**2
    flat = (start.real - base + step.real / 2) * step.imag
    on_grid, on_ellipsoid = (
        np.abs(np.bincount(owner, terms, len(rings))) for terms in (flat, integral * step.imag)
    )
    return on_grid, on_ellipsoid


def mean_height(paths: Sequence[Array]) -> float:
    """Return the mean of the third ordinate along paths, weighted by length."""
    sizes = np.concatenate([np.hypot(*np.diff(path[:, :2], axis=0).T) for path in paths])
    heights = np.concatenate([(path[1:, 2] + path[:-1, 2]) / 2 for path in paths])
    return float(sizes @ heights / sizes.sum()) if sizes.any() else float(paths[0][0, 2])


def _gauss(count: int) -> list[tuple[float, float]]:
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return list(zip((nodes + 1) / 2, weights / 2))


def _edges(paths: Sequence[Array]) -> tuple[Array, Array, Array]:
    """Return the path, start and step of each edge as complex numbers, long ones in parts."""
    points = [path[:, 0] + 1j * path[:, 1] for path in paths]
    start = np.concatenate([z[:-1] for z in points])
    step = np.concatenate([z[1:] for z in points]) - start
    owner = np.repeat(np.arange(len(paths)), [len(z) - 1 for z in points])
    parts = (np.abs(step) // _LONGEST_EDGE).astype(np.intp) + 1
    number = np.arange(parts.sum()) - np.repeat(offsets_of(parts)[:-1], parts)
    step = np.repeat(step / parts, parts)
    return np.repeat(owner, parts), np.repeat(start, parts) + number * step, step


def _scale(grid: GaussKrueger, point: Array, vertex: Array) -> Array:
    """Return the scale at points; at their edge's vertex where a chord of a lip leaves the map."""
    scale: Array = grid.factors(*grid.inverse(point.real, point.imag))[0]
    off = np.flatnonzero(np.isnan(scale))
    if off.size:
        scale[off] = grid.factors(*grid.inverse(vertex.real[off], vertex.imag[off]))[0]
    return scale
