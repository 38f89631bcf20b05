"""The first two stages of the projection: to the conformal sphere, and from it to the plane."""

from __future__ import annotations

from functools import lru_cache
from typing import Callable

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from ..ellipsoid import Ellipsoid
from ..numerics.arrays import Array, Pair, bounded
from .base import HALF_PI
from .elementary import sinh, tan_radians
from .sine_series import DoubleAngle


class ConformalLatitude:
    """Converts between τ = tan φ and τ′ = tan φ′, where φ′ is the conformal latitude.

    The ratio τ′/τ of Deakin's eq. 51 is a smooth function of cos²φ. It and its inverse are fitted
    once by polynomials good to the last bit, so no point needs a hyperbolic function or iteration.
    """

    def __init__(self, ellipsoid: Ellipsoid) -> None:
        e = ellipsoid.eccentricity

        def excess(cos_squared: Array) -> Array:
            """τ′/τ - 1, in a form that keeps its relative precision."""
            sin = np.sqrt(1 - cos_squared)
            delta = e * np.arctanh(e * sin)
            return np.asarray(2 * np.sinh(delta / 2) ** 2 - np.sinh(delta) / sin)

        def inverse_excess(cos_squared: Array) -> Array:
            """τ/τ′ - 1 from cos²φ′. Each pass gains a factor of e⁴."""
            x = np.zeros_like(cos_squared)
            for _ in range(16):
                x = excess(1 / (1 + (1 / cos_squared - 1) / (1 + x) ** 2))
            return np.asarray(-x / (1 + x))

        self._forward, self._inverse = _fit(excess), _fit(inverse_excess)

    def forward(self, tau: Array) -> Array:
        """Return τ′."""
        return _stretch(self._forward, tau)

    def inverse(self, tau_prime: Array) -> Array:
        """Return τ."""
        return _stretch(self._inverse, tau_prime)


conformal_latitude_of = lru_cache(maxsize=64)(ConformalLatitude)


def _fit(function: Callable[[Array], Array]) -> list[float]:
    """Interpolate on [0, 1] at the lowest degree whose next term is lost in rounding."""
    for degree in range(2, 20):
        fit = Chebyshev.interpolate(function, degree, domain=[0, 1])
        if abs(fit.coef[-1]) < 5e-17:
            break
    kept = fit.truncate(degree).convert(kind=Polynomial).coef
    return [0.0] * (2 - len(kept)) + [float(c) for c in kept[::-1]]


def _stretch(coefficients: list[float], tangent: Array) -> Array:
    cos_squared = tangent * tangent
    cos_squared += 1
    np.divide(1, cos_squared, out=cos_squared)
    result = cos_squared * coefficients[0]
    for coefficient in coefficients[1:-1]:
        result += coefficient
        result *= cos_squared
    result += 1 + coefficients[-1]
    result *= tangent
    return result


def secant(tan: Array) -> Array:
    """Return √(1 + tan²)."""
    result = tan * tan
    result += 1
    return np.sqrt(result, out=result)


class SpherePoint:
    """A point of a sphere with its transverse Mercator image ξ′ + iη′ (Deakin, eq. 46).

    Everything follows from the tangents of longitude and latitude by algebra alone.
    """

    def __init__(self, tan_lam: Array, tan_lat: Array) -> None:
        self.sec_lam = secant(tan_lam)
        self.tan_xi = tan_lat * self.sec_lam
        cos_squared = self.tan_xi * self.tan_xi
        cos_squared += 1
        np.divide(1, cos_squared, out=cos_squared)
        self.cos_xi = np.sqrt(cos_squared)
        self.sinh_eta = tan_lam * self.cos_xi
        cos_squared *= 2
        sin = self.tan_xi * cos_squared
        cos_squared -= 1
        cosh = self.sinh_eta * self.sinh_eta
        self.cosh_eta = cosh + 1
        cosh += self.cosh_eta
        np.sqrt(self.cosh_eta, out=self.cosh_eta)
        product = self.sinh_eta * self.cosh_eta
        product *= 2
        self.double = DoubleAngle(sin, cos_squared, product, cosh)


def plane_to_sphere(xi: Array, eta: Array) -> Pair:
    """Return the tangents of longitude and latitude at ξ′ + iη′ (Deakin, eq. 90)."""
    tan_lat, tan_lam = tan_radians(xi), sinh(eta)
    if xi.size and not bounded(xi, HALF_PI - 1e-15):
        # Rounding must neither miss the pole nor carry ξ′ over it, where tan ξ′ changes sign.
        pole = np.abs(xi) >= HALF_PI - 3e-16
        tan_lat[pole] = np.copysign(np.tan(HALF_PI), xi[pole])
    tan_lam *= secant(tan_lat)
    tan_lat /= secant(tan_lam)
    return tan_lam, tan_lat
