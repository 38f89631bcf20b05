"""Circular arcs, each given by three points as complex numbers, under a change of CRS."""

from __future__ import annotations

import numpy as np

from ..crs.route import Route
from ..errors import LimitError
from ..numerics.arrays import Array, ranges
from ..translation import tr
from .bisection import MAX_VERTICES
from .columns import Geometries, Join


def arcs_of(geometries: Geometries) -> tuple[Array, Array]:
    """Return the first vertex of each arc, and three rows with the points of each."""
    paths = np.flatnonzero(geometries.join == Join.ARCS)
    first = ranges(geometries.offsets[paths], (geometries.counts[paths] - 1) // 2, 2)
    vertices = first + np.arange(3)[:, None]
    return first, geometries.x[vertices] + 1j * geometries.y[vertices]


def half_sweep(start: Array, end: Array, other: Array) -> Array:
    """Return half the angle swept from start to end, which is the angle seen from `other`."""
    full_circle = (other == start) | (other == end)
    angle = np.angle((end - other) * np.conj(start - other))
    return np.where(full_circle & (start != end), np.pi / 2, angle)


def _midpoint(start: Array, end: Array, other: Array) -> Array:
    bulge = np.tan(half_sweep(start, end, other) / 2)
    return np.asarray((start + end) / 2 - 0.5j * (end - start) * bulge)


def _image(route: Route, points: Array) -> Array:
    u, v = route.move(points.real.copy(), points.imag.copy())
    return np.asarray(u + 1j * v)


def arcs_stray(route: Route, tolerance: float, a: Array, b: Array, c: Array) -> Array:
    """Tell which arcs through a, b and c stray from the arc through the images of the three."""
    with np.errstate(all="ignore"):
        points = np.array([a, b, c, _midpoint(a, b, c), _midpoint(b, c, a)])
        a, b, c, first, second = _image(route, points.ravel()).reshape(points.shape)
        strays = np.zeros(len(a), bool)
        for start, end, other, sample in ((a, b, c, first), (b, c, a, second)):
            # The circle's equation, scaled to give distance and to hold for a straight line.
            half_chord, angle = (end - start) / 2, half_sweep(start, end, other)
            w = (sample - start) / half_chord - 1
            power = np.sin(angle) * (np.abs(w) ** 2 - 1) - 2 * w.imag * np.cos(angle)
            metres = np.abs(power * half_chord) / 2 * route.target.metres
            strays |= metres > 0.8 * tolerance  # the peak lies beside the sample
    return strays


def densify_arcs(route: Route, points: Array, tolerance: float) -> Array:
    """Return the image of a string of arcs, halving those that stray. Z and M are interpolated."""
    while True:
        z = points[:, 0] + 1j * points[:, 1]
        first = np.arange(0, len(z) - 2, 2)
        first = first[arcs_stray(route, tolerance, z[first], z[first + 1], z[first + 2])]
        if not first.size:
            image = _image(route, z)
            return np.column_stack((image.real, image.imag, points[:, 2:]))
        if len(z) > MAX_VERTICES:
            raise LimitError(tr("The arcs would need too many vertices. Give a larger tolerance."))
        starts, others = np.append(first, first + 1), np.append(first + 2, first)
        middle = _midpoint(z[starts], z[starts + 1], z[others])
        ordinates = (points[starts, 2:] + points[starts + 1, 2:]) / 2
        added = np.column_stack((middle.real, middle.imag, ordinates))
        points = np.insert(points, starts + 1, added, axis=0)
