"""Meridian distance and the auxiliary latitudes, each with its inverse.

Latitudes are degrees, as scalars or arrays. A value out of range gives NaN.
"""

from __future__ import annotations

import math
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike

from .ellipsoid import Ellipsoid
from .methods import method_for
from .methods.base import DEGREE, EDGE_SLACK, HALF_PI, RADIAN
from .methods.conformal import conformal_latitude_of
from .methods.elementary import arctangent, tangent
from .numerics.arrays import Array, Pair
from .numerics.blocks import in_blocks


def meridian_distance(ellipsoid: Ellipsoid, lat: ArrayLike) -> Any:
    """Return the length in metres of the meridian from the equator to `lat`."""
    return _each(lambda v: _rectify(ellipsoid, v) * ellipsoid.rectifying_radius, lat, 90)


def latitude_from_meridian_distance(ellipsoid: Ellipsoid, distance: ArrayLike) -> Any:
    """Return the foot-point latitude of a meridian distance in metres."""
    radius = ellipsoid.rectifying_radius
    limit = radius * (HALF_PI + EDGE_SLACK)
    return _each(lambda v: _unrectify(ellipsoid, v / radius), distance, limit)


def rectifying_latitude(ellipsoid: Ellipsoid, lat: ArrayLike) -> Any:
    """Return μ, the latitude on the sphere that keeps the meridians' lengths."""
    return _each(lambda v: _rectify(ellipsoid, v) * DEGREE, lat, 90)


def latitude_from_rectifying(ellipsoid: Ellipsoid, rectifying: ArrayLike) -> Any:
    """Return the latitude whose rectifying latitude is given."""
    return _each(lambda v: _unrectify(ellipsoid, v * RADIAN), rectifying, 90)


def conformal_latitude(ellipsoid: Ellipsoid, lat: ArrayLike) -> Any:
    """Return φ′, the latitude on the sphere that keeps angles and longitudes."""
    return _each(
        lambda v: arctangent(conformal_latitude_of(ellipsoid).forward(tangent(v))), lat, 90
    )


def latitude_from_conformal(ellipsoid: Ellipsoid, conformal: ArrayLike) -> Any:
    """Return the latitude whose conformal latitude is given."""
    stage = conformal_latitude_of(ellipsoid)
    return _each(lambda v: arctangent(stage.inverse(tangent(v))), conformal, 90)


def isometric_latitude(ellipsoid: Ellipsoid, lat: ArrayLike) -> Any:
    """Return ψ as a pure number, not in degrees. It is infinite at the poles."""

    def psi(values: Array) -> Array:
        finite = np.arcsinh(conformal_latitude_of(ellipsoid).forward(tangent(values)))
        return np.where(np.abs(values) == 90, values * math.inf, finite)

    return _each(psi, lat, 90)


def latitude_from_isometric(ellipsoid: Ellipsoid, isometric: ArrayLike) -> Any:
    """Return the latitude whose isometric latitude, a pure number, is given."""
    stage = conformal_latitude_of(ellipsoid)
    return _each(lambda v: arctangent(stage.inverse(np.sinh(v))), isometric, math.inf)


def _rectify(ellipsoid: Ellipsoid, lat: Array) -> Array:
    return method_for("auto", ellipsoid).forward(np.zeros_like(lat), lat)[1]


def _unrectify(ellipsoid: Ellipsoid, mu: Array) -> Array:
    return method_for("auto", ellipsoid).inverse(0 * mu, np.clip(mu, -HALF_PI, HALF_PI))[1]


def _each(function: Callable[[Array], Array], values: ArrayLike, limit: float) -> Any:
    def kernel(block: Array, _: Array) -> Pair:
        result = function(np.where(np.abs(block) <= limit, block, np.nan))
        return result, result

    return in_blocks(kernel, values, values)[0]
