"""From the ground down to the ellipsoid."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .ellipsoid import Ellipsoid
from .numerics.arrays import as_floats

#: Anything further from the ellipsoid, in metres, is a NoData value or a wrong unit.
LOWEST, HIGHEST = -12_000, 100_000


def elevation_factor(ellipsoid: Ellipsoid, lat: ArrayLike, height: ArrayLike) -> Any:
    """Return R / (R + h) for an ellipsoidal height in metres; R is the Gaussian mean radius.

    Times the point scale it gives the combined factor: grid distance over ground distance.
    It is NaN for a height below -12 km or above 100 km.
    """
    meridian, prime_vertical = ellipsoid.radii_of_curvature(lat)
    radius, metres = np.sqrt(meridian * prime_vertical), as_floats(height)
    factor = radius / (radius + np.where((metres >= LOWEST) & (metres <= HIGHEST), metres, np.nan))
    return factor if factor.shape else float(factor)
