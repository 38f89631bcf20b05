"""The nonzonal polar expressions of Li, Bian et al. (2016), and their inverse.

The variable is the complex conformal colatitude θ = u + iv, measured from the nearer pole.
Putting π/2 - θ for the conformal latitude turns every other sign of Krüger's series (eq. 12).
The paper prints its coefficients to e¹⁰ and invites more; these are the same ones to n⁸.
"""

from __future__ import annotations

import math

import numpy as np

from ..ellipsoid import Ellipsoid
from ..numerics.arrays import Array, Pair
from . import coefficients
from .base import HALF_PI
from .conformal import SpherePoint
from .elementary import tangent
from .karney_krueger import KarneyKrueger, limited
from .sine_series import DoubleAngle, SineSeries


class Colatitude(KarneyKrueger):
    """Krüger's series, counted from the pole."""

    def __init__(self, ellipsoid: Ellipsoid, reach: float) -> None:
        super().__init__(ellipsoid, reach=reach)
        self._from_pole = _alternating(coefficients.ALPHA, ellipsoid)
        self._to_pole = _alternating(coefficients.BETA, ellipsoid)

    def forward(self, lam: Array, lat: Array) -> Pair:
        point = self._on_sphere(lam, tangent(np.abs(lat)))
        minus_x, minus_y = self._from_pole.apply(*_colatitude(point))  # eq. 15
        xi = np.copysign(HALF_PI - minus_x, lat)
        return limited(-minus_y, xi, point.sinh_eta, math.sinh(self._reach))

    def inverse(self, eta: Array, xi: Array) -> Pair:
        u, v = self._to_pole.apply(HALF_PI - np.abs(xi), -eta)
        return self._to_ellipsoid(np.copysign(HALF_PI - u, xi), -v, eta)

    def factors(self, lam: Array, lat: Array) -> Pair:
        tau = tangent(np.abs(lat))
        point = self._on_sphere(lam, tau)
        slope = self._from_pole.slope(DoubleAngle.of(*_colatitude(point)))
        scale, convergence = self._factors_of(point, tau, *slope)
        return scale, convergence * np.copysign(1.0, lat)


def _colatitude(point: SpherePoint) -> Pair:
    """Return u and v (eq. 14)."""
    return np.arctan2(1.0, point.tan_xi), -np.arcsinh(point.sinh_eta)


def _alternating(table: tuple[tuple[float, ...], ...], ellipsoid: Ellipsoid) -> SineSeries:
    values = coefficients.evaluate(table, ellipsoid.third_flattening, 8)
    return SineSeries([(-1) ** k * value for k, value in enumerate(values, start=1)])
