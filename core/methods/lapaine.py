"""Lapaine's method: the complex latitude by iteration, then the meridian-arc series.

Equation numbers are those of "Conformal Mapping of a Rotational Ellipsoid to a Sphere".
"""

from __future__ import annotations

import math

import numpy as np

from ..ellipsoid import Ellipsoid
from ..numerics.arrays import Array, Pair
from .base import DEGREE, HALF_PI, METRE, RADIAN, Method, usable_reach
from .conformal import SpherePoint, conformal_latitude_of, plane_to_sphere, secant
from .elementary import arctangent, tangent
from .elliptic import complex_of
from .karney_krueger import limited
from .sine_series import DoubleAngle, SineSeries

#: Within reach, a pass of eq. 23 gains a factor of 15 or more, and one of Newton's method more.
_PASSES, _NEWTON_STEPS = 14, 5


class Lapaine(Method):
    """The arc to n⁶, out to where Krüger's order 4 ends. That far the iteration is quick."""

    def __init__(self, ellipsoid: Ellipsoid) -> None:
        super().__init__(ellipsoid)
        n = ellipsoid.third_flattening
        self._e = ellipsoid.eccentricity
        self._reach = usable_reach(ellipsoid, 4, METRE)
        self._conformal = conformal_latitude_of(ellipsoid)
        self._arc = SineSeries(
            [  # Eq. 11, where the n⁵ term of b₁ is misprinted as -537/128.
                n * (-3 / 2 + 9 / 16 * n**2 - 3 / 32 * n**4),
                n**2 / 2 * (15 / 8 - 15 / 16 * n**2 + 135 / 1024 * n**4),
                n**3 / 3 * (-35 / 16 + 315 / 256 * n**2),
                n**4 / 4 * (315 / 128 - 189 / 128 * n**2),
                # Eq. 11 claims all terms below n⁷ but prints four. Its third example needs these.
                n**5 * (-693 / 1280),
                n**6 * (1001 / 2048),
            ]
        )

    def forward(self, lam: Array, lat: Array) -> Pair:
        xi, eta = self._complex_latitude(self._solve(lam, lat))
        u, v = self._arc.apply(xi, eta)  # eq. 29
        return v, u

    def inverse(self, eta: Array, xi: Array) -> Pair:
        goal = complex_of(xi, eta)
        latitude = goal
        for _ in range(_NEWTON_STEPS):
            angle = DoubleAngle.of(latitude.real.clip(-HALF_PI, HALF_PI), latitude.imag)
            miss = latitude + complex_of(*self._arc.terms(angle)) - goal
            latitude = latitude - miss / complex_of(*self._arc.slope(angle))
        tan_lam, sinh_q = plane_to_sphere(latitude.real, latitude.imag)
        w = complex_of(np.arcsinh(sinh_q), np.arctan(tan_lam))
        w -= self._e * np.arctanh(self._e * np.sin(latitude))  # eq. 22
        lam = np.clip(w.imag * DEGREE, -90, 90)
        lat = arctangent(self._conformal.inverse(np.sinh(w.real)))
        distance = np.maximum(np.abs(self._sphere_eta(lam, lat)), np.abs(eta) - 0.1)
        return limited(lam, lat, distance, self._reach + 1e-6)

    def factors(self, lam: Array, lat: Array) -> Pair:
        v = self._solve(lam, lat)
        m = self._e**2
        slope = complex_of(*self._arc.slope(DoubleAngle.of(*self._complex_latitude(v))))
        slope *= (1 - m * np.tanh(v) ** 2) / ((1 - m) * np.cosh(v))  # dΦ/dw
        parallel = secant(math.sqrt(1 - m) * tangent(lat))  # a over the parallel's radius
        return np.abs(slope) * parallel * self.radius / self.ellipsoid.a, -np.angle(slope) * DEGREE

    def _sphere_eta(self, lam: Array, lat: Array) -> Array:
        point = SpherePoint(tangent(lam), self._conformal.forward(tangent(lat)))
        return np.asarray(np.arcsinh(point.sinh_eta))

    def _solve(self, lam: Array, lat: Array) -> Array:
        """Iterate eq. 23 for atanh(sin Φ), which unlike sin Φ keeps its precision at the pole."""
        w = complex_of(np.arcsinh(self._conformal.forward(tangent(lat))), lam * RADIAN)
        w[~(np.abs(self._sphere_eta(lam, lat)) <= self._reach)] = complex(np.nan, np.nan)
        v = w
        for _ in range(_PASSES):
            v = w + self._e * np.arctanh(self._e * np.tanh(v))
        return v

    @staticmethod
    def _complex_latitude(v: Array) -> Pair:
        """Return ξ and η (eq. 25)."""
        point = SpherePoint(np.tan(np.clip(v.imag, -HALF_PI, HALF_PI)), np.sinh(v.real))
        return np.arctan(point.tan_xi), np.arcsinh(point.sinh_eta)
