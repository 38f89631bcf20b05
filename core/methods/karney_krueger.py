"""The Karney-Krueger equations. Equation numbers are those of Deakin, Hunter and Karney (2011)."""

from __future__ import annotations

import math

import numpy as np

from ..ellipsoid import Ellipsoid
from ..numerics.arrays import Array, Pair, bounded
from . import coefficients
from .base import DEGREE, MILLIMETRE, Method, usable_reach
from .conformal import SpherePoint, conformal_latitude_of, plane_to_sphere
from .elementary import arcsinh, arctan, tan_degrees
from .sine_series import SineSeries


class KarneyKrueger(Method):
    """Krüger's series to n^`order`, out to η′ = `reach`: by default, where it is 1 mm off."""

    def __init__(self, ellipsoid: Ellipsoid, order: int = 8, reach: float | None = None) -> None:
        super().__init__(ellipsoid)
        n = ellipsoid.third_flattening
        self._alpha = SineSeries(coefficients.evaluate(coefficients.ALPHA, n, order))
        self._beta = SineSeries(coefficients.evaluate(coefficients.BETA, n, order))
        self._conformal = conformal_latitude_of(ellipsoid)
        self._reach = usable_reach(ellipsoid, order, MILLIMETRE) if reach is None else reach

    def forward(self, lam: Array, lat: Array) -> Pair:
        point = self._on_sphere(lam, tan_degrees(lat))
        xi, eta = self._alpha.terms(point.double)  # eq. 70
        xi += arctan(point.tan_xi)
        eta += arcsinh(point.sinh_eta, point.cosh_eta, self._reach)
        return limited(eta, xi, point.sinh_eta, math.sinh(self._reach))

    def inverse(self, eta: Array, xi: Array) -> Pair:
        return self._to_ellipsoid(*self._beta.apply(xi, eta), eta)  # eq. 89

    def factors(self, lam: Array, lat: Array) -> Pair:
        tau = tan_degrees(lat)
        point = self._on_sphere(lam, tau)
        return self._factors_of(point, tau, *self._alpha.slope(point.double))

    def _on_sphere(self, lam: Array, tau: Array) -> SpherePoint:
        return SpherePoint(tan_degrees(lam), self._conformal.forward(tau))

    def _to_ellipsoid(self, xi_prime: Array, eta_prime: Array, eta: Array) -> Pair:
        tan_lam, tau_prime = plane_to_sphere(xi_prime, eta_prime)
        lam, lat = arctan(tan_lam), arctan(self._conformal.inverse(tau_prime))
        lam *= DEGREE
        lat *= DEGREE
        if bounded(eta, self._reach - 0.1):
            return lam, lat
        # Within reach η′ and η differ by less than 0.1; far beyond it η′ may be anything.
        distance = np.maximum(np.abs(eta_prime), np.abs(eta) - 0.1)
        return limited(lam, lat, distance, self._reach + 1e-6)

    def _factors_of(self, point: SpherePoint, tau: Array, p: Array, q: Array) -> Pair:
        """Combine the sphere's scale and convergence with the series' derivative p + iq."""
        scale = tau * tau  # eq. 78
        scale *= 1 - self.ellipsoid.eccentricity_squared
        scale += 1
        scale *= p * p + q * q
        np.sqrt(scale, out=scale)
        scale *= point.sec_lam
        scale *= point.cos_xi
        scale *= self.radius / self.ellipsoid.a
        # Eq. 83 as one arctangent. As printed, it lacks the minus sign before atan(q/p).
        tan_gamma = point.tan_xi * point.sinh_eta
        tan_gamma /= point.cosh_eta
        convergence = np.arctan2(p * tan_gamma - q, p + q * tan_gamma)
        convergence *= DEGREE
        return limited(scale, convergence, point.sinh_eta, math.sinh(self._reach))


def limited(first: Array, second: Array, distance: Array, limit: float) -> Pair:
    """Blank both results where `distance` is beyond ±`limit`."""
    if not bounded(distance, limit):
        outside = np.flatnonzero(~(np.abs(distance) <= limit))
        first[outside] = second[outside] = np.nan
    return first, second
