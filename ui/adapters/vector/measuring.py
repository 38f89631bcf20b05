"""Measures a batch on a grid, with GEOS for the few geometries that the core cannot finish."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial
from typing import Callable, NamedTuple

import numpy as np

from ....core.crs.route import Route
from ....core.geometry import planar
from ....core.geometry.codec import decode
from ....core.geometry.columns import Geometries, Join, Ring
from ....core.geometry.measure import measure
from ....core.grid import GaussKrueger
from ....core.numerics.arrays import Array
from .places import representative_points
from .shapes import from_wkb, straightened, to_wkb
from .transformer import Transformer


class Measured(NamedTuple):
    """For each geometry: a point on it, its sizes and a mean over it. NaN if it has no image."""

    lon: Array
    lat: Array
    z: Array
    on_grid: Array
    on_ellipsoid: Array
    mean: Array


class Measurer:
    """Measures lines (`dimension` 1) or polygons (2). With 0 it only finds a point on each."""

    def __init__(
        self, route: Route, grid: GaussKrueger, dimension: int, is_canceled: Callable[[], bool]
    ) -> None:
        self._route, self._grid, self._dimension = route, grid, dimension
        self._transformer = cache(partial(Transformer, route, is_canceled=is_canceled))

    def measure(
        self, source: Geometries, mean_of: Callable[[Geometries], Array] | None
    ) -> Measured:
        """Measure a chunk. `mean_of` gives a value for each image on the grid."""
        table = np.full((6, len(source)), np.nan)
        points, on_grid, on_ellipsoid, mean = table[:3], table[3], table[4], table[5]
        if not (self._dimension and source.x.size):
            points[:] = representative_points(source)
            return Measured(*self._route.locate(points[0], points[1]), *table[2:])
        measures = measure(self._route, self._grid, source, self._dimension)
        on_grid[:], on_ellipsoid[:] = measures.on_grid, measures.on_ellipsoid
        points[:] = measures.points
        unfinished = measures.is_torn | np.isnan(points[0])
        with np.errstate(all="ignore"):
            mean[:] = mean_of(measures.image) if mean_of else np.nan
            for at, image in self._images(source, unfinished & (source.vertex_counts > 0)):
                sizes = planar.sizes_and_centroids(image, self._dimension)[0]
                on_grid[at] = sizes * self._route.target.metres**self._dimension
                points[:, at] = representative_points(image)
                mean[at] = mean_of(image) if mean_of and image.x.size else np.nan
        table[3:, np.isnan(points[0] + on_grid)] = np.nan
        return Measured(*self._route.target.to_degrees(points[0], points[1]), *table[2:])

    def _images(self, source: Geometries, chosen: Array) -> Iterator[tuple[Array, Geometries]]:
        """Yield positions and images with straight edges, true to a ten-millionth of their size."""
        if not chosen.any():
            return
        metres = self._route.source.metres
        tolerances = 10 ** np.floor(np.log10((source.extents * metres * 1e-7).clip(1e-3, 1)))
        is_curved = (source.join == Join.ARCS) | (source.ring == Ring.CONTINUED)
        curved = set(source.owner[is_curved].tolist())
        for tolerance in np.unique(tolerances[chosen]).tolist():
            positions = np.flatnonzero(chosen & (tolerances == tolerance))
            step = tolerance / metres / 100  # the chords of an arc all err the same way
            wkbs = [
                to_wkb(straightened(from_wkb(source.wkbs[at]), step))
                if at in curved
                else source.wkbs[at]
                for at in positions.tolist()
            ]
            transformer = self._transformer(tolerance)
            for at, chunk in transformer.chunks(decode(wkbs)):
                yield positions[at], decode(transformer.transform(chunk).wkbs)
