"""How far a way of working out a grid is from the exact mapping."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..ellipsoid import Ellipsoid
from ..grid import GaussKrueger
from ..numerics.arrays import Array, Pair, PairFunction, wrap_longitude
from .base import MILLIMETRE, series_reach


def ground_distance(ellipsoid: Ellipsoid, first: Pair, second: Pair) -> Array:
    """Return the straight distance in metres between positions in longitude and latitude."""
    (lon, lat), (other_lon, other_lat) = first, second
    middle = (lat + other_lat) / 2
    meridian, prime_vertical = ellipsoid.radii_of_curvature(middle)
    with np.errstate(invalid="ignore"):
        north = meridian * np.sin(np.radians(other_lat - lat) / 2)
        parallel = np.sqrt(np.cos(np.radians(lat)) * np.cos(np.radians(other_lat)))
        east = prime_vertical * parallel * np.sin(np.radians(wrap_longitude(other_lon - lon)) / 2)
        return np.asarray(2 * np.hypot(north, east))


def errors_of(
    grid: GaussKrueger, rivals: Sequence[tuple[PairFunction, PairFunction]], lon: Array, lat: Array
) -> Array:
    """Return, for each forward and inverse, their errors in grid and in ground metres."""
    easting, northing = replace(grid, method="exact").forward(lon, lat)
    errors = []
    for forward, inverse in rivals:
        x, y = forward(lon, lat)
        back = ground_distance(grid.ellipsoid, (lon, lat), inverse(easting, northing))
        errors.append((np.hypot(x - easting, y - northing), back))
    return np.array(errors)


def proj_reach(grid: GaussKrueger) -> float:
    """Return the metres from the central meridian at which PROJ's series is 1 mm off."""
    if not grid.ellipsoid.f:
        return math.inf
    return series_reach(grid.ellipsoid, 6, MILLIMETRE) * grid.scale * grid.ellipsoid.a
