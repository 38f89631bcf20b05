"""Compares a route with QGIS's own transform, at a few points where PROJ is reliable."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from qgis.core import QgsCoordinateTransform

from ....core.crs.definition import Definition
from ....core.crs.route import Route
from ....core.grid import GaussKrueger
from ....core.methods.base import series_reach
from ....core.numerics.arrays import Array, Pair, wrap_longitude
from ....core.numerics.boxes import Box
from .proj import transformed

#: Metres. Beyond this we have misread something.
TOLERANCE = 0.001
#: PROJ's transverse Mercator is a series of this order. It is trusted where it is this good.
_PROJ_ORDER, _PROJ_ERROR = 6, 1e-5
#: Where the probes stand in an area, as shares of its width and height. None is a round number,
#: so none lies on a tear.
_ACROSS, _UP = np.array([0.493, 0.231, 0.787]), np.array([0.511, 0.743, 0.269])


def disagreement(
    route: Route,
    transform: QgsCoordinateTransform,
    ends: Sequence[Definition],
    areas: Sequence[Box | None] = (),
) -> float | None:
    """Return the largest distance in metres, or None if QGIS can transform none of the probes.

    They stand around the central meridians of the two `ends`, and in `areas` of degrees.
    """
    x, y = route.source.from_degrees(*_probes(ends, areas))
    u, v = transformed(transform, x, y)
    # Far out on a perspective or near a singularity, rounding alone makes a millimetre.
    size = np.maximum(np.hypot(x, y) * route.source.metres, np.hypot(u, v) * route.target.metres)
    usable = size < 2e8
    if not usable.any():
        return None
    our_u, our_v = route.move(x[usable], y[usable])
    across, up = our_u - u[usable], our_v - v[usable]
    if not ends[1].projection:
        turn = 2 * math.pi * ends[1].datum.ellipsoid.a / route.target.metres
        across -= turn * np.round(across / turn)
    distances = np.hypot(across, up) * route.target.metres
    return float(np.where(np.isnan(distances), np.inf, distances).max())


def _probes(ends: Sequence[Definition], areas: Sequence[Box | None]) -> Pair:
    boxes = [area for area in areas if area]
    for end in ends:
        meridian = end.central_meridian
        boxes.append(Box(meridian - 3, -80, meridian + 3, 80))
        boxes.append(Box(meridian - 3, 76, meridian + 3, 82))  # within reach of every zone
    lon = np.concatenate([box.west + _ACROSS * box.width for box in boxes])
    lat = np.concatenate([box.south + _UP * box.height for box in boxes])
    reliable = np.ones(len(lon), bool)
    for end in ends:
        if end.base_grid:
            reliable &= _within_reach(end.base_grid, lon, lat)
    return wrap_longitude(lon[reliable]), lat[reliable]


def _within_reach(grid: GaussKrueger, lon: Array, lat: Array) -> Array:
    apart = np.radians(lon - grid.central_meridian)
    reach = series_reach(grid.ellipsoid, _PROJ_ORDER, _PROJ_ERROR / grid.ellipsoid.a)
    near = np.abs(np.sin(apart)) * np.cos(np.radians(lat)) < min(math.tanh(reach), 0.5)
    beyond_pole = (np.abs(lat) > 75) & (grid.ellipsoid.f > 0)
    return np.asarray(near & ((np.cos(apart) > 0) | beyond_pole))
