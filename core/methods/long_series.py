"""Krüger's series with 26 terms, whose coefficients are read off the exact mapping.

It is as good as that mapping and ten times as fast, to about 75° from the central meridian on the
Earth. Along a line of constant η each term is one harmonic, and far out even the last is large
enough to be measured in doubles.
"""

from __future__ import annotations

import math

import numpy as np

from ..ellipsoid import Ellipsoid
from ..numerics.arrays import Array
from .base import HALF_PI, Method
from .conformal import plane_to_sphere
from .elementary import arctangent, tangent
from .karney_krueger import KarneyKrueger
from .sine_series import SineSeries

_TERMS, _SAMPLES = 26, 512
#: This far inside the branch point's η′, each term is a fifth of the one before.
_MARGIN = 0.75


def long_reach(ellipsoid: Ellipsoid) -> float:
    """Return the η′ to which the series holds."""
    return -math.log(math.tan(ellipsoid.eccentricity * math.pi / 4)) - _MARGIN


class LongSeries(KarneyKrueger):
    """The series for an ellipsoid that is not a sphere."""

    def __init__(self, ellipsoid: Ellipsoid, exact: Method) -> None:
        super().__init__(ellipsoid, reach=long_reach(ellipsoid))
        xi, eta = (np.arange(_SAMPLES) + 0.5) * (HALF_PI / _SAMPLES), np.full(_SAMPLES, self._reach)
        tan_lam, tau_prime = plane_to_sphere(xi, eta)
        image = exact.forward(arctangent(tan_lam), arctangent(self._conformal.inverse(tau_prime)))
        self._alpha = _harmonics(xi, self._reach, image[1] - xi)
        lam, lat = exact.inverse(eta + 0.1, xi)
        source = np.arctan(self._on_sphere(lam, tangent(lat)).tan_xi)
        self._beta = _harmonics(xi, self._reach + 0.1, source - xi)


def _harmonics(xi: Array, eta: float, values: Array) -> SineSeries:
    """Return the series whose real part along a line of constant `eta` has these values."""
    k = 2 * np.arange(1, _TERMS + 1)
    amplitudes = (np.sin(k[:, None] * xi) * values).sum(axis=1) * (2 / len(xi))
    return SineSeries((amplitudes / np.cosh(k * eta)).tolist())
