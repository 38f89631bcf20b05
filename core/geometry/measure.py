"""Lengths and areas of a batch on a grid and on its ellipsoid, true to 1e-9 of their size.

Each edge is sampled in the middle, and its image taken as the parabola through the three points:
Simpson's rule. Long edges and arcs are divided first. Nothing is densified to a tolerance.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..crs.route import Route
from ..ellipsoid import Ellipsoid
from ..grid import GaussKrueger
from ..numerics.arrays import Array, offsets_of, ranges, wrap_longitude
from . import planar
from .arcs import arcs_of, half_sweep
from .columns import Geometries, Join, Ring, interpolated
from .transform import Transformed, source_points

#: The longest piece of a line and of a ring, in radii of the ellipsoid: 2 km and 10 km.
LONGEST_PIECE = {1: 3e-4, 2: 1.6e-3}
#: The most that a piece of an arc turns, in radians, and the most pieces of an edge.
_TURN, _MOST_PIECES = 0.005, 1 << 17
#: Within this many radii (200 m) the scale is linear to 1e-9, so that one value of it will do.
_SMALL = 3e-5
#: Two chords have a parabola's length or area if their joint lies this much further out than it.
_PUSH = {1: (4 / 3) ** 0.5 - 1, 2: 1 / 3}
#: Areas on the sphere are summed as triangles with a corner opposite this point in the Pacific.
_FAR_POINT = (-123.3917, -48.8767)


class Measures(NamedTuple):
    """Metres or square metres, for each geometry. `image` has straight edges of the same size."""

    on_grid: Array
    on_ellipsoid: Array
    image: Geometries
    #: The x, y and z on the grid of a point on each.
    points: Array
    #: Where an image meets the tear or leaves the map, only `on_ellipsoid` holds.
    is_torn: Array


def measure(route: Route, grid: GaussKrueger, source: Geometries, dimension: int) -> Measures:
    """Measure lines (`dimension` 1) or polygons (2) along a route that ends on the grid."""
    with np.errstate(all="ignore"):
        return _measure(route, grid, source, dimension, LONGEST_PIECE[dimension])


def _measure(
    route: Route, grid: GaussKrueger, source: Geometries, dimension: int, longest: float
) -> Measures:
    metres, radius = route.target.metres, grid.ellipsoid.a
    samples = Transformed(route, _sampled(source, longest * radius / route.source.metres))
    bulges = [_bulges(samples.image, values) for values in (samples.image.x, samples.image.y)]
    image = samples.image.with_xy(samples.image.x.copy(), samples.image.y.copy())
    image.x[1::2] += _PUSH[dimension] * bulges[0]
    image.y[1::2] += _PUSH[dimension] * bulges[1]
    on_grid, *centroids = planar.sizes_and_centroids(image, dimension)
    corners = replace(
        image, x=image.x[::2], y=image.y[::2], zm=image.zm[:0, ::2], offsets=image.offsets // 2
    )
    points = planar.representative_points(image, np.array(centroids), corners)
    is_torn = samples.may_hold_tear() | image.marked(image.owners_of(samples.edges_at_tear()))
    is_torn |= ~np.isfinite(on_grid)
    is_rough = _error_estimate(corners, bulges, metres, dimension) > 3e-10 * on_grid
    on_grid *= metres**dimension
    # A ring that crosses itself can have its centroid anywhere.
    middle = np.clip(centroids, image.bounds[:2], image.bounds[2:])
    scale = grid.factors(*route.target.to_degrees(*middle))[0]
    on_ellipsoid = on_grid / scale**dimension
    is_small = (image.extents * metres < _SMALL * radius) & (scale < 2.5 * grid.scale) & ~is_torn
    if not is_small.all():
        degrees = image.with_xy(samples.lon, samples.lat)
        on_ellipsoid = np.where(
            is_small,
            on_ellipsoid,
            _on_ellipsoid(samples, degrees, ~is_small, grid.ellipsoid, dimension),
        )
    if (rough := np.flatnonzero(is_rough & ~is_torn)).size and longest > 1e-4:
        for at, chunk in source.take(rough).chunks(longest / 16 * radius / route.source.metres):
            finer = _measure(route, grid, chunk, dimension, longest / 8)
            on_grid[rough[at]], on_ellipsoid[rough[at]] = finer[:2]
    return Measures(on_grid, on_ellipsoid, image, points, is_torn)


def _sampled(source: Geometries, longest: float) -> Geometries:
    """Return straight paths whose vertices are by turns the ends and the middles of pieces.

    The last vertex of a path stands twice, and the sections of a ring become one path.
    """
    first, (a, b, c) = arcs_of(source)
    angles = np.zeros(len(source.x))
    angles[first], angles[first + 1] = half_sweep(a, b, c), half_sweep(b, c, a)
    arcs = np.flatnonzero(angles)
    arcs = arcs[np.abs(np.sin(angles[arcs])) > 1e-9]  # three points in a row are no arc
    pieces = np.sqrt(source.squared_lengths) / longest
    pieces[arcs] /= np.sinc(angles[arcs] / np.pi)
    pieces[arcs] = np.maximum(pieces[arcs], 16 + 2 * np.abs(angles[arcs]) / _TURN)
    counts = 2 * np.where(pieces < _MOST_PIECES, pieces + 1, 1).astype(np.intp)
    offsets = offsets_of(counts)
    edge = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(len(edge)) - offsets[edge]) / counts[edge]
    dx, dy = (source.following(v, closed=False) - v for v in (source.x, source.y))
    x, y = dx[edge] * share, dy[edge] * share
    if arcs.size:
        at = ranges(offsets[arcs], counts[arcs])
        angle, chord = angles[edge[at]], dx[edge[at]] + 1j * dy[edge[at]]
        step = (
            chord * np.sin(share[at] * angle) / np.sin(angle) * np.exp(1j * (share[at] - 1) * angle)
        )
        x[at], y[at] = step.real, step.imag
    x += source.x[edge]
    y += source.y[edge]
    zm = np.empty((0, len(x)))
    if len(source.zm):
        zm = interpolated(source.z[edge], source.following(source.z, False)[edge], share)[None]
    paths = np.flatnonzero(source.ring != Ring.CONTINUED)
    return replace(
        source,
        x=x,
        y=y,
        zm=zm,
        offsets=np.append(offsets[source.offsets[paths]], len(x)),
        owner=source.owner[paths],
        join=np.minimum(source.join[paths], Join.STRAIGHT),
        ring=source.ring[paths],
        layout=source.layout[:, paths],
    )


def _bulges(samples: Geometries, values: Array) -> Array:
    """Return, in one coordinate, how far the middle of each piece is from that of its chord."""
    bulges = values[1::2] - values[::2]
    bulges[:-1] -= (values[2::2] - values[:-2:2]) / 2
    bulges[samples.offsets[1:] // 2 - 1] = 0
    return bulges


def _pushed(samples: Geometries, coordinates: Sequence[Array], dimension: int) -> list[Array]:
    """Move the middles outwards, so that the straight path measures the same as the curve."""
    results = [values.copy() for values in coordinates]
    for values in results:
        values[1::2] += _PUSH[dimension] * _bulges(samples, values)
    return results


def _error_estimate(
    corners: Geometries, bulges: list[Array], metres: float, dimension: int
) -> Array:
    """Return roughly what Simpson's rule misses. That matters only where the map bends sharply."""
    squared = bulges[0] ** 2 + bulges[1] ** 2
    at = np.flatnonzero(squared > (0.01 / metres) ** 2)
    chords = np.sqrt(corners.squared_lengths[at])
    turns = 8 * np.sqrt(squared[at]) / chords
    errors = np.zeros(len(squared))
    errors[at] = 0.01 * chords * turns * turns * turns * (turns if dimension == 1 else chords)
    errors[at[turns > 1]] = 0  # a step in the datum operation
    return corners.reduce(np.add, errors)


def _on_ellipsoid(
    samples: Transformed, degrees: Geometries, chosen: Array, ellipsoid: Ellipsoid, dimension: int
) -> Array:
    """Return the size on the ellipsoid of the chosen geometries."""
    result = np.full(len(degrees), np.nan)
    if dimension == 1:
        result[chosen] = _lengths_in_space(ellipsoid, degrees.take(np.flatnonzero(chosen)))
        return result
    west, south, east, north = degrees.bounds
    is_plain = (east - west < 180) & (south > -80) & (north < 80)
    if (plain := np.flatnonzero(chosen & is_plain)).size:
        result[plain] = _areas_on_cylinder(ellipsoid, degrees.take(plain))
    if (other := np.flatnonzero(chosen & ~is_plain)).size:
        around = _rings_around_far_point(samples.route, samples.source.take(other))
        result[other] = _areas_on_sphere(ellipsoid, degrees.take(other), around)
    return result


def _areas_on_cylinder(ellipsoid: Ellipsoid, degrees: Geometries) -> Array:
    """Measure on Lambert's equal-area map, which is quick, but fails at its seam and the poles."""
    sine, e2 = np.sin(np.radians(degrees.y)), ellipsoid.eccentricity_squared
    series = [(2 * k + 2) / (2 * k + 1) * e2**k for k in range(20) if e2**k > 1e-12]
    x, y = _pushed(degrees, (degrees.x, np.polyval(series[::-1], sine * sine) * sine), 2)
    y -= np.repeat(y[degrees.offsets[:-1]], degrees.counts)
    twice = np.add.reduceat(
        (degrees.following(x) - x) * (degrees.following(y) + y), degrees.offsets[:-1]
    )
    return planar.sum_of_rings(degrees, np.abs(twice)) * np.radians(ellipsoid.b**2) / 4


def _without_gaps(coordinates: list[Array]) -> list[Array]:
    """Repeat the last sample in place of those off the map, as on a chord of a curved lip."""
    is_known = np.isfinite(coordinates[0])
    if is_known.all():
        return coordinates
    last = np.maximum.accumulate(np.where(is_known, np.arange(len(is_known)), 0))
    return [values[last] for values in coordinates]


def _lengths_in_space(ellipsoid: Ellipsoid, degrees: Geometries) -> Array:
    """Add up the chords between the samples in space."""
    lam, phi, e2 = np.radians(degrees.x), np.radians(degrees.y), ellipsoid.eccentricity_squared
    sine = np.sin(phi)
    normal = ellipsoid.a / np.sqrt(1 - e2 * sine * sine)
    parallel = normal * np.cos(phi)
    points = parallel * np.cos(lam), parallel * np.sin(lam), normal * (1 - e2) * sine
    steps = [degrees.following(v, False) - v for v in _without_gaps(_pushed(degrees, points, 1))]
    return planar.sum_of_lines(degrees, np.sqrt(sum(step * step for step in steps)))


def _areas_on_sphere(ellipsoid: Ellipsoid, degrees: Geometries, around_far_point: Array) -> Array:
    """Add up spherical triangles on the authalic sphere, to which the ellipsoid maps equal areas.

    With unit vectors a, b, c, a triangle's excess E is tan(E/2) = c·(a × b) / ((a + c)·(b + c)).
    """
    x, y, z = _authalic_vectors(ellipsoid, degrees.x - _FAR_POINT[0], degrees.y)
    sine, cosine = _authalic_vectors(ellipsoid, np.zeros(1), np.array(_FAR_POINT[1:]))[::-2]
    x, z = x * sine - z * cosine, -(x * cosine + z * sine)  # turns the far point to -z
    x, y, z = _without_gaps(_pushed(degrees, (x, y, z), 2))
    z += np.sqrt(x * x + y * y + z * z)
    x /= z
    y /= z
    next_x, next_y = degrees.following(x), degrees.following(y)
    halves = np.arctan2(x * (next_y - y) - y * (next_x - x), 1 + x * next_x + y * next_y)
    excess = 2 * np.abs(np.add.reduceat(halves, degrees.offsets[:-1]))
    excess = np.where(around_far_point, 4 * np.pi - excess, excess)
    return planar.sum_of_rings(degrees, excess) * ellipsoid.a**2 * _zone(ellipsoid, 1.0) / 2


def _zone(ellipsoid: Ellipsoid, rest: Array | float) -> Array:
    """Return the area between a pole and the parallel with 1 - sin φ = `rest`, over πa²."""
    e2, sine = ellipsoid.eccentricity_squared, 1 - rest
    e = max(ellipsoid.eccentricity, 1e-30)
    rational = rest * (1 + e2 * sine) / (1 - e2 * sine * sine)
    return np.asarray(rational + (1 - e2) / e * np.arctanh(e * rest / (1 - e2 * sine)))


def _authalic_vectors(ellipsoid: Ellipsoid, lon: Array, lat: Array) -> tuple[Array, Array, Array]:
    """Return unit vectors. Counting from the nearer pole keeps the digits there."""
    rest = 2 * np.sin(np.radians(45 - np.abs(lat) / 2)) ** 2
    cap = _zone(ellipsoid, rest) / _zone(ellipsoid, 1.0)
    parallel, lam = np.sqrt(cap * (2 - cap)), np.radians(lon)
    return parallel * np.cos(lam), parallel * np.sin(lam), np.copysign(1 - cap, lat)


def _rings_around_far_point(route: Route, source: Geometries) -> Array:
    """Tell which rings hold the far point. Their triangles add up to the rest of the sphere."""
    result = np.zeros(len(source.owner), bool)
    x, y = source_points(route, *np.array(_FAR_POINT)[:, None])
    for point in np.hstack((x, y)):
        if not (source.x.min() > point[0] or source.x.max() < point[0]):
            lon, lat = route.locate(*point[:, None])  # PROJ may give any point far from its map
            if abs(wrap_longitude(lon - _FAR_POINT[0])) + abs(lat - _FAR_POINT[1]) < 1e-3:
                result |= planar.rings_around(source, *np.tile(point[:, None], len(source)))
    return result
