"""The power series in longitude difference of Redfearn (1948) and Thomas (1952).

The terms are the usual ones, as in the Geocentric Datum of Australia's technical manual: to the
eighth power for northing and latitude, and the seventh for easting and longitude. The meridian
distance and the foot-point latitude are exact, so the errors are those of the power series alone.
"""

from __future__ import annotations

import numpy as np

from ..ellipsoid import Ellipsoid
from ..numerics.arrays import Array, Pair
from .auto import Auto
from .base import DEGREE, RADIAN, Method
from .karney_krueger import limited

#: Degrees of longitude. The inverse is then kilometres off, and diverges at 45° near the poles.
REACH = 40.0


class Redfearn(Method):
    """Redfearn's formulas, for reproducing coordinates that were made with them."""

    def __init__(self, ellipsoid: Ellipsoid) -> None:
        super().__init__(ellipsoid)
        self._meridian = Auto(ellipsoid)

    def forward(self, lam: Array, lat: Array) -> Pair:
        terms = self._terms(lat)
        omega = lam * RADIAN
        east, north = (
            sum(terms[power - 1] * omega**power for power in range(first, 9, 2)) for first in (1, 2)
        )
        parallel = self.ellipsoid.radii_of_curvature(lat)[1] * np.cos(lat * RADIAN) / self.radius
        _, arc = self._meridian.forward(np.zeros_like(lat), lat)
        return limited(parallel * east, arc + parallel * north, lam, REACH)

    def factors(self, lam: Array, lat: Array) -> Pair:
        terms = self._terms(lat)
        omega = lam * RADIAN
        east, north = (
            sum(power * terms[power - 1] * omega ** (power - 1) for power in range(first, 9, 2))
            for first in (1, 2)
        )
        return limited(np.hypot(east, north), np.arctan2(north, east) * DEGREE, lam, REACH)

    def inverse(self, eta: Array, xi: Array) -> Pair:
        _, foot = self._meridian.inverse(np.zeros_like(xi), xi)
        rho, nu = self.ellipsoid.radii_of_curvature(foot)
        psi, tan, cos = nu / rho, np.tan(foot * RADIAN), np.cos(foot * RADIAN)
        t, x = tan * tan, eta * self.radius / nu
        sixth = (
            8 * psi**4 * (11 - 24 * t)
            - 12 * psi**3 * (21 - 71 * t)
            + 15 * psi**2 * (15 - 98 * t + 15 * t**2)
            + 180 * psi * (5 * t - 3 * t**2)
            + 360 * t**2
        )
        drop = (
            x**2 / 2
            - x**4 / 24 * (-4 * psi**2 + 9 * psi * (1 - t) + 12 * t)
            + x**6 / 720 * sixth
            - x**8 / 40320 * (1385 + 3633 * t + 4095 * t**2 + 1575 * t**3)
        )
        fifth = -4 * psi**3 * (1 - 6 * t) + psi**2 * (9 - 68 * t) + 72 * psi * t + 24 * t**2
        across = (
            x
            - x**3 / 6 * (psi + 2 * t)
            + x**5 / 120 * fifth
            - x**7 / 5040 * (61 + 662 * t + 1320 * t**2 + 720 * t**3)
        )
        # The series cannot be trusted to say that it has diverged; the sphere can.
        on_sphere = np.arctan2(np.sinh(x), cos) * DEGREE
        lat = foot - tan * psi * drop * DEGREE
        return limited(across / cos * DEGREE, lat, on_sphere, REACH + 0.5)

    def _terms(self, lat: Array) -> list[Array]:
        """Return the factors of ω, ω², … ω⁸, in units of the parallel's radius."""
        rho, nu = self.ellipsoid.radii_of_curvature(lat)
        psi, sin, cos = nu / rho, np.sin(lat * RADIAN), np.cos(lat * RADIAN)
        t = np.tan(lat * RADIAN) ** 2
        shared = t**2 - 2 * psi * t
        sixth = 8 * psi**4 * (11 - 24 * t) - 28 * psi**3 * (1 - 6 * t) + psi**2 * (1 - 32 * t)
        return [
            np.ones_like(lat),
            sin / 2,
            cos**2 / 6 * (psi - t),
            sin * cos**2 / 24 * (4 * psi**2 + psi - t),
            cos**4 / 120 * (4 * psi**3 * (1 - 6 * t) + psi**2 * (1 + 8 * t) + shared),
            sin * cos**4 / 720 * (sixth + shared),
            cos**6 / 5040 * (61 - 479 * t + 179 * t**2 - t**3),
            sin * cos**6 / 40320 * (1385 - 3111 * t + 543 * t**2 - t**3),
        ]
