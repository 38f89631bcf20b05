"""Lengths and areas of a batch on a grid and on its ellipsoid, true to 1e-9 of their size."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..crs.route import Route
from ..grid import GaussKrueger
from ..numerics.arrays import Array
from . import planar, simpson
from .columns import Geometries, Join
from .ellipsoidal import ellipsoidal_sizes
from .transform import Transformed

#: The longest piece of a line and of a ring, in radii of the ellipsoid: 2 km and 10 km.
_LONGEST_PIECE = {1: 3e-4, 2: 1.6e-3}
#: About how many samples a vertex of an arc brings.
_ARC_SAMPLES = 150
#: Within this many radii (200 m) the scale is linear to 1e-9, so that one value of it will do.
_SMALL = 3e-5
#: About how many samples are worked on at once. Cancel is noticed between chunks.
_CHUNK = 160_000


class Measures(NamedTuple):
    """Metres or square metres, for each geometry. `image` has straight edges of the same size."""

    on_grid: Array
    on_ellipsoid: Array
    image: Geometries
    #: The x, y and z on the grid of a point on each.
    points: Array
    #: Where an image meets the tear or leaves the map, only `on_ellipsoid` holds.
    is_torn: Array


def chunks_to_measure(
    route: Route, grid: GaussKrueger, source: Geometries, piece: float = _LONGEST_PIECE[2]
) -> Iterator[tuple[slice, Geometries]]:
    """Split a batch by the samples that it will take, so that memory stays flat."""
    on_arcs = np.bincount(source.owner, source.counts * (source.join == Join.ARCS), len(source))
    piece = piece if source.ring.any() else min(piece, _LONGEST_PIECE[1])
    spacing = piece / 2 * grid.ellipsoid.a / route.source.metres
    return source.chunks(_CHUNK, spacing, _ARC_SAMPLES * on_arcs)


def measure(route: Route, grid: GaussKrueger, source: Geometries, dimension: int) -> Measures:
    """Measure lines (`dimension` 1) or polygons (2) along a route that ends on the grid."""
    with np.errstate(all="ignore"):
        return _measure(route, grid, source, dimension, _LONGEST_PIECE[dimension])


def _measure(
    route: Route, grid: GaussKrueger, source: Geometries, dimension: int, piece: float
) -> Measures:
    longest = piece * grid.ellipsoid.a / route.source.metres
    samples = Transformed(route, simpson.sampled(source, longest))
    image = samples.image
    image = image.with_xy(*simpson.pushed(image, (image.x, image.y), dimension))
    size, *centroids = planar.sizes_and_centroids(image, dimension)
    is_torn = image.marked(image.owners_of(samples.edges_at_tear()))
    is_torn |= samples.may_hold_tear() | ~np.isfinite(size)
    on_grid = size * route.target.metres**dimension

    # A ring that crosses itself can have its centroid anywhere.
    middle = np.clip(centroids, image.bounds[:2], image.bounds[2:])
    scale = grid.factors(*route.target.to_degrees(*middle))[0]
    on_ellipsoid = on_grid / scale**dimension
    is_small = image.extents * route.target.metres < _SMALL * grid.ellipsoid.a
    is_small &= (scale < 2.5 * grid.scale) & ~is_torn
    if (is_large := ~is_small & (image.vertex_counts > 0)).any():
        sizes = ellipsoidal_sizes(grid.ellipsoid, samples, is_large, dimension)
        on_ellipsoid[is_large] = sizes[is_large]

    # Where long pieces bend sharply, as at the end of the tear, they are measured again in parts.
    if piece > 1e-4 and is_large.any():
        is_rough = simpson.error_estimate(samples.image, dimension) > 3e-10 * size
        rough = np.flatnonzero(is_rough & ~is_torn)
        for span, chunk in chunks_to_measure(route, grid, source.take(rough), piece / 8):
            finer = _measure(route, grid, chunk, dimension, piece / 8)
            on_grid[rough[span]], on_ellipsoid[rough[span]] = finer[:2]

    corners = replace(
        image, x=image.x[::2], y=image.y[::2], zm=image.zm[:, ::2], offsets=image.offsets // 2
    )
    points = planar.representative_points(image, np.array(centroids), corners)
    return Measures(on_grid, on_ellipsoid, image, points, is_torn)
