"""Lengths, areas and points of a whole batch in the plane. All edges count as straight.

Results are NaN for a geometry that has no line, or no polygon.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..numerics.arrays import Array, Pair
from .columns import Geometries, Join, Ring, interpolated

#: How many samples a mean takes along a line, and across a polygon in either direction.
_ALONG, _ACROSS = 64, 12


def sizes_and_centroids(geometries: Geometries, dimension: int) -> Array:
    """Return the rows size, x and y, of lines (`dimension` 1) or of polygons (2)."""
    return _of_lines(geometries) if dimension == 1 else _of_polygons(geometries)


def _of_lines(lines: Geometries) -> Array:
    lengths = np.sqrt(lines.squared_lengths)
    total = sum_of_lines(lines, lengths)
    x, y = (sum_of_lines(lines, lengths * (v + lines.following(v))) for v in (lines.x, lines.y))
    return np.array([total, x / (2 * total), y / (2 * total)])


def _of_polygons(polygons: Geometries) -> Array:
    first = polygons.offsets[:-1]
    # From its first vertex, a ring's terms stay small, and the step to the next ring gives none.
    x, y = (v - np.repeat(v[first], polygons.counts) for v in (polygons.x, polygons.y))
    next_x, next_y = np.roll(x, -1), np.roll(y, -1)
    cross = x * next_y - next_x * y
    areas = np.add.reduceat(cross, first) / 2
    rows = [sum_of_rings(polygons, np.abs(areas))]
    for origins, sums in ((polygons.x[first], x + next_x), (polygons.y[first], y + next_y)):
        moments = np.add.reduceat(cross * sums, first) / 6 + areas * origins
        rows.append(sum_of_rings(polygons, moments * np.sign(areas)) / rows[0])
    return np.array(rows)


def sum_of_lines(lines: Geometries, values: Array) -> Array:
    """Add up a value of each edge."""
    is_line = (lines.join != Join.NONE) & (lines.ring == Ring.NONE)
    return _sum_of_paths(lines, np.add.reduceat(values, lines.offsets[:-1]), is_line)


def sum_of_rings(polygons: Geometries, values: Array) -> Array:
    """Add up a value of each ring, with holes counted against their shells."""
    signed = np.where(polygons.ring == Ring.HOLE, -values, values)
    return _sum_of_paths(polygons, signed, polygons.ring > 0)


def _sum_of_paths(geometries: Geometries, values: Array, chosen: Array) -> Array:
    owner = geometries.owner[chosen]
    sums = np.bincount(owner, values[chosen], len(geometries))
    return np.where(geometries.marked(owner), sums, np.nan)


def _crossings(polygons: Geometries, y: Array) -> Pair:
    """Return the ring and the x wherever a geometry's rings cross its one value of `y`."""
    is_above = polygons.y > polygons.spread(y)
    start = np.flatnonzero(is_above != polygons.following(is_above))
    ring = np.searchsorted(polygons.offsets, start, "right") - 1
    end = np.where(start + 1 < polygons.offsets[ring + 1], start + 1, polygons.offsets[ring])
    share = (y[polygons.owner[ring]] - polygons.y[start]) / (polygons.y[end] - polygons.y[start])
    return ring, polygons.x[start] + share * (polygons.x[end] - polygons.x[start])


def rings_around(polygons: Geometries, x: Array, y: Array) -> Array:
    """Tell which rings go around the one point that each geometry has in `x` and `y`."""
    ring, crossings = _crossings(polygons, y)
    to_the_east = ring[crossings > x[polygons.owner[ring]]]
    return np.bincount(to_the_east, minlength=len(polygons.owner)) % 2 == 1


def interior_points(polygons: Geometries) -> Array:
    """Return x and y of the middle of the widest stretch across the middle of any part."""
    is_shell = (polygons.ring == Ring.SHELL) | (np.diff(polygons.owner, prepend=-1) > 0)
    parts = replace(polygons, owner=np.cumsum(is_shell) - 1, wkbs=[b""] * is_shell.sum())
    _, south, _, north = parts.bounds
    is_above = parts.y > parts.spread((south + north) / 2)
    # Halfway between two vertices, the line meets none.
    y = parts.reduce(np.maximum, np.where(is_above, -np.inf, parts.y)) / 2
    y += parts.reduce(np.minimum, np.where(is_above, parts.y, np.inf)) / 2
    ring, x = _crossings(parts, y)
    order = np.lexsort((x, parts.owner[ring]))
    ring, west, east = ring[order[::2]], x[order[::2]], x[order[1::2]]
    by_width = np.lexsort((west - east, polygons.owner[ring]))
    owners, first = np.unique(polygons.owner[ring[by_width]], return_index=True)
    result, widest = np.full((2, len(polygons)), np.nan), by_width[first]
    result[:, owners] = (west + east)[widest] / 2, y[parts.owner[ring[widest]]]
    return result


def contains(polygons: Geometries, x: Array, y: Array) -> Array:
    """Tell which polygons contain their point."""
    return np.asarray(sum_of_rings(polygons, 1.0 * rings_around(polygons, x, y)) > 0)


def points_along(lines: Geometries, shares: Array) -> Array:
    """Return x, y and z at these shares of each line's length, with a row for each share."""
    lengths = np.sqrt(lines.squared_lengths)
    lengths /= lines.spread(lines.reduce(np.add, lengths))
    lengths[~np.isfinite(lengths)] = 0
    # Each line counts as 1, so that a long one takes no digits from the others.
    stations, bounds = np.append(0, np.cumsum(lengths)), lines.vertex_offsets
    wanted = stations[bounds[:-1]] + shares[:, None]
    edge = np.searchsorted(stations, wanted - 1e-11) - 1  # between two parts, the first one's end
    edge = edge.clip(bounds[:-1], bounds[1:] - 1)
    share = np.where(lengths[edge] > 0, (wanted - stations[edge]) / lengths[edge], 0).clip(0, 1)
    end = np.minimum(edge + 1, len(lengths) - 1)
    return np.array([interpolated(v[edge], v[end], share) for v in (lines.x, lines.y, lines.z)])


def representative_points(
    geometries: Geometries, centroids: Array | None = None, corners: Geometries | None = None
) -> Array:
    """Return x, y and z of a point itself, a line's middle, or a point within a polygon.

    That is the centroid if it lies inside, and else an interior point of the polygon or of its
    `corners`. Given `centroids` are not worked out again. All other geometries get NaN.
    """
    result, bounds = np.full((3, len(geometries)), np.nan), geometries.vertex_offsets
    is_straight, ring = geometries.join == Join.STRAIGHT, geometries.ring
    if (is_line := _has_only(geometries, is_straight & (ring == Ring.NONE))).any():
        result[:, is_line] = points_along(geometries, np.array([0.5]))[:, 0, is_line]
    is_straight[ring == Ring.CONTINUED] = False
    if (is_polygon := _has_only(geometries, is_straight & (ring > 0))).any():
        x, y = _of_polygons(geometries)[1:] if centroids is None else centroids
        result[:2, is_polygon] = x[is_polygon], y[is_polygon]
        if (outside := np.flatnonzero(is_polygon & ~contains(geometries, x, y))).size:
            result[:2, outside] = interior_points((corners or geometries).take(outside))
    single = np.flatnonzero(np.diff(bounds) == 1)
    result[:, single] = [v[bounds[single]] for v in (geometries.x, geometries.y, geometries.z)]
    return result


def _has_only(geometries: Geometries, paths: Array) -> Array:
    owner = geometries.owner
    return np.asarray(geometries.marked(owner[paths]) & ~geometries.marked(owner[~paths]))


def mean_z(geometries: Geometries) -> Array:
    """Return the mean Z along lines or rings, weighted by length."""
    lengths, z = np.sqrt(geometries.squared_lengths), geometries.z
    total = geometries.reduce(np.add, lengths)
    moments = geometries.reduce(np.add, lengths * (z + geometries.following(z)) / 2)
    return np.where(total > 0, moments / total, geometries.reduce(np.maximum, z))


def even_samples(geometries: Geometries) -> tuple[Array, Array, Array]:
    """Return the owner, x and y of points spread evenly over polygons, or else along lines."""
    if geometries.ring.any():
        shares = (np.arange(_ACROSS)[:, None] + 0.5) / _ACROSS
        west, south, east, north = geometries.bounds
        x = np.tile(west + shares * (east - west), (_ACROSS, 1))
        y = np.repeat(south + shares * (north - south), _ACROSS, axis=0)
        is_on = np.array([contains(geometries, *point) for point in zip(x, y)])
    else:
        x, y, _ = points_along(geometries, (np.arange(_ALONG) + 0.5) / _ALONG)
        is_on = np.broadcast_to(geometries.vertex_counts > 0, x.shape)
    return is_on.nonzero()[1], x[is_on], y[is_on]
