"""Lengths and areas on the ellipsoid, from the samples that `simpson.sampled` places."""

from __future__ import annotations

import numpy as np

from ..crs.route import Route
from ..ellipsoid import Ellipsoid
from ..numerics.arrays import Array, wrap_longitude
from . import planar
from .columns import Geometries
from .simpson import pushed
from .transform import Transformed, source_points

#: Areas on the sphere are summed as triangles with a corner opposite this point in the Pacific.
_FAR_POINT = (-123.3917, -48.8767)


def ellipsoidal_sizes(
    ellipsoid: Ellipsoid, samples: Transformed, chosen: Array, dimension: int
) -> Array:
    """Return the size of each geometry that is `chosen`, and NaN for the others."""
    degrees, result = samples.source.with_xy(samples.lon, samples.lat), np.full(len(chosen), np.nan)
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
    x, y = pushed(degrees, (degrees.x, np.polyval(series[::-1], sine * sine) * sine), 2)
    y -= np.repeat(y[degrees.offsets[:-1]], degrees.counts)
    trapezia = (degrees.following(x) - x) * (degrees.following(y) + y)
    twice = np.add.reduceat(trapezia, degrees.offsets[:-1])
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
    steps = [degrees.following(v, False) - v for v in _without_gaps(pushed(degrees, points, 1))]
    return planar.sum_of_lines(degrees, np.sqrt(sum(step * step for step in steps)))


def _areas_on_sphere(ellipsoid: Ellipsoid, degrees: Geometries, around_far_point: Array) -> Array:
    """Add up spherical triangles on the authalic sphere, to which the ellipsoid maps equal areas.

    With unit vectors a, b, c, a triangle's excess E is tan(E/2) = c·(a × b) / ((a + c)·(b + c)).
    """
    x, y, z = _authalic_vectors(ellipsoid, degrees.x - _FAR_POINT[0], degrees.y)
    sine, cosine = _authalic_vectors(ellipsoid, np.zeros(1), np.array(_FAR_POINT[1:]))[::-2]
    x, z = x * sine - z * cosine, -(x * cosine + z * sine)  # turns the far point to -z
    x, y, z = _without_gaps(pushed(degrees, (x, y, z), 2))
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
        if (source.x < point[0]).any() and (source.x > point[0]).any():
            lon, lat = route.locate(*point[:, None])  # PROJ may give any point far from its map
            if abs(wrap_longitude(lon - _FAR_POINT[0])) + abs(lat - _FAR_POINT[1]) < 1e-3:
                result |= planar.rings_around(source, *np.tile(point[:, None], len(source)))
    return result
