"""The closed mapping of the whole ellipsoid, with no series in the flattening.

Gauss-Krüger coordinates are the meridian arc at a complex latitude Φ, whose isometric latitude
is ψ + iλ (Lapaine, eq. 22). By symmetry the work is done for 0 ≤ λ ≤ 90° and φ ≥ 0.

The unknown is u = atanh(sin Φ) - iπ/2, and w = ψ + i(λ - π/2), so that eq. 22 becomes

    w = u - e atanh(e coth u).

This has no singularity at the pole (u → +∞), and puts the branch point, where sin Φ is infinite,
at u = 0. There w - w₀ grows as u³, so Newton's method starts from a cube root.
"""

from __future__ import annotations

import math
from typing import Callable

import numpy as np

from ..ellipsoid import Ellipsoid
from ..numerics.arrays import Array, Pair
from ..numerics.rounding import SHORTEST, in_uniform_blocks, padded
from .base import DEGREE, EDGE_SLACK, HALF_PI, RADIAN, Method
from .conformal import conformal_latitude_of, plane_to_sphere, secant
from .elementary import arctangent, tangent
from .elliptic import complex_of, lower_root, meridian_arc

_MAX_STEPS = 30


class _Latitude:
    """Functions of the complex latitude at u = x - iy."""

    def __init__(self, u: Array, e: float) -> None:
        self._u, self._e = u, e
        self._sinh = np.sinh(u.real.copy())
        self._cosh = secant(self._sinh)
        tan = np.tan(-u.imag)
        self._cos = 1 / secant(tan)
        self._sin = tan * self._cos
        self._norm = 1 / (self._sinh * self._sinh + self._sin * self._sin)
        self.sin = complex_of(
            self._sinh * self._cosh * self._norm, self._sin * self._cos * self._norm
        )
        self.delta_squared = 1 - e * e * self.sin * self.sin

    def cos(self) -> Array:
        """cos Φ = -i / sinh u, which keeps its precision at the pole."""
        return complex_of(self._cosh * self._sin * self._norm, -self._sinh * self._cos * self._norm)

    def isometric(self) -> Array:
        """Return w."""
        a, b = self._e * self.sin.real, self._e * self.sin.imag
        b_squared = b * b
        real = np.log1p(4 * a / ((1 - a) ** 2 + b_squared))
        imag = np.arctan2(2 * b, (1 - a) * (1 + a) - b_squared)
        return np.asarray(self._u - complex_of(real * (self._e / 4), imag * (self._e / 2)))


class Exact(Method):
    """The exact mapping of an ellipsoid that is not a sphere."""

    def __init__(self, ellipsoid: Ellipsoid) -> None:
        super().__init__(ellipsoid)
        self._e, self._m = ellipsoid.eccentricity, ellipsoid.eccentricity_squared
        self._unit = ellipsoid.a / self.radius
        self._conformal = conformal_latitude_of(ellipsoid)
        zero = np.zeros(SHORTEST)
        with np.errstate(all="ignore"):
            self._branch_eta = float(self._arc(self._inside(zero + 0j))[0].imag[0])
            self._widest_eta = float(self.forward(zero + 90, zero)[0][0])

    def forward(self, lam: Array, lat: Array) -> Pair:
        return in_uniform_blocks(self._forward, lam, lat)

    def inverse(self, eta: Array, xi: Array) -> Pair:
        return in_uniform_blocks(self._inverse, eta, xi)

    def factors(self, lam: Array, lat: Array) -> Pair:
        return in_uniform_blocks(self._factors, lam, lat)

    def _forward(self, lam: Array, lat: Array) -> Pair:
        zeta, _ = self._arc(self._from_ellipsoid(np.abs(lam), tangent(np.abs(lat))))
        # The axes of symmetry are exact, so that geometry cut along them joins up again.
        eta = np.where((lam == 0) | (np.abs(lat) == 90), 0 * zeta.imag, zeta.imag)
        on_equator = (lat == 0) & (np.abs(lam) <= 90 * (1 - self._e))
        xi = np.where(on_equator, 0.0, np.minimum(zeta.real, HALF_PI))
        return np.copysign(eta, lam), np.copysign(xi, lat)

    def _factors(self, lam: Array, lat: Array) -> Pair:
        tau = tangent(np.abs(lat))
        latitude = _Latitude(self._from_ellipsoid(np.abs(lam), tau), self._e)
        slope = latitude.cos() / lower_root(latitude.delta_squared)  # d(arc)/dw
        scale = np.abs(slope) * np.sqrt(1 + (1 - self._m) * tau * tau)
        convergence = np.arctan2(np.abs(slope.imag), np.abs(slope.real)) * DEGREE
        return scale, np.copysign(convergence, lam * lat)

    def _inverse(self, eta: Array, xi: Array) -> Pair:
        zeta = complex_of(np.abs(xi), np.abs(eta))
        zeta[~(zeta.imag <= self._widest_eta + EDGE_SLACK / self._e)] = np.nan
        tan_lam, tan_lat = plane_to_sphere(zeta.real.copy(), zeta.imag.copy())
        start = complex_of(np.arcsinh(tan_lat), np.arctan(tan_lam) - HALF_PI)  # as on a sphere
        wide = padded(np.flatnonzero(zeta.imag > self._branch_eta - 0.2))
        start[wide] = self._beside_tear(zeta[wide])

        def step(u: Array, goal: Array) -> tuple[Array, Array, _Latitude]:
            value, (latitude, slope) = self._arc(u)
            return value - goal, (value - goal) / slope, latitude

        # Within a millimetre of the pole Newton's method would chase rounding errors. There the
        # mapping differs from the sphere's by a constant.
        pole = np.flatnonzero(np.abs(zeta - HALF_PI) < 1e-10)
        start[pole] = np.nan
        w = _Latitude(self._newton(start, zeta, step), self._e).isometric()
        w[pole] = complex_of(np.arcsinh(tan_lat[pole]), np.arctan(tan_lam[pole]) - HALF_PI)
        w[pole] += math.log(self._unit / math.sqrt(1 - self._m)) - self._e * math.atanh(self._e)

        # South of the equator the solution continues into the gap that the tear leaves.
        psi = np.where(np.abs(w.real) < EDGE_SLACK * (w.real < 0) + 1e-15, 0.0, w.real)
        psi[psi < 0] = np.nan
        lat = arctangent(self._conformal.inverse(np.sinh(psi)))
        lam = np.where(eta == 0, 0.0, np.clip(90 + w.imag * DEGREE, 0, 90)) + 0 * psi
        return np.copysign(lam, eta), np.copysign(lat, xi)

    def _arc(self, u: Array) -> tuple[Array, tuple[_Latitude, Array]]:
        """Return ζ = ξ + iη at u, with the latitude there and dζ/dw."""
        latitude = _Latitude(u, self._e)
        cos, delta = latitude.cos(), lower_root(latitude.delta_squared)
        zeta = meridian_arc(latitude.sin, cos, delta, self._m) * self._unit
        return zeta, (latitude, cos / delta * self._unit)

    def _from_ellipsoid(self, lam: Array, tau: Array) -> Array:
        """Solve for u."""
        w = complex_of(np.arcsinh(self._conformal.forward(tau)), (lam - 90) * RADIAN)
        start = w + self._m * _Latitude(w, self._e).sin
        offset = w + 1j * (HALF_PI * self._e)
        near = padded(np.flatnonzero(np.abs(offset) < self._e * (HALF_PI + 0.1)))
        if near.size:
            start[near] = self._beside_branch(offset[near])

        def step(u: Array, goal: Array) -> tuple[Array, Array, _Latitude]:
            latitude = _Latitude(u, self._e)
            miss = latitude.isometric() - goal
            return miss, miss, latitude

        return self._newton(start, w, step)

    def _beside_branch(self, offset: Array) -> Array:
        """Solve w - w₀ = -(1 - e²) u³ / 3e² for the root on this sheet of the mapping."""
        size = np.cbrt(np.abs(offset) * (3 * self._m / (1 - self._m)))
        angle = (np.arctan2(offset.imag, np.abs(offset.real)) - math.pi) / 3
        return complex_of(size * np.cos(angle), size * np.sin(angle))

    def _beside_tear(self, zeta: Array) -> Array:
        """Estimate u where the sphere is no guide.

        For small e, g = 1 / √(1 - e² sin²Φ) obeys g - atanh(1/g) = η - η₀ + i(π/2 - ξ), where η₀
        belongs to the branch point. That is a cube near g = 0, and nearly g - 1/g far from it.
        """
        offset = complex_of(zeta.imag - self._branch_eta, -zeta.real)
        size = np.cbrt(3 * np.abs(offset))
        angle = (np.angle(offset) + math.pi) / 3
        far = offset + 1j * HALF_PI
        g = np.where(size < 1.5, size * np.exp(1j * angle), (far + np.sqrt(far * far + 5.8)) / 2)
        return np.asarray(self._e * g / np.conj(lower_root(np.conj(g * g - 1))))

    def _inside(self, u: Array) -> Array:
        """Keep u in its half strip, and a hair away from the branch point itself."""
        return complex_of(
            np.maximum(u.real, 0), np.minimum(np.maximum(u.imag, -HALF_PI), -1e-30 * self._e)
        )

    def _newton(
        self,
        start: Array,
        goal: Array,
        step: Callable[[Array, Array], tuple[Array, Array, _Latitude]],
    ) -> Array:
        """Iterate each point until it alone is done. A point that never is becomes NaN.

        `step` returns how far u misses its goal, the same miss in terms of w, and the latitude.
        """
        u = self._inside(start)
        todo = padded(np.flatnonzero(np.isfinite(u) & np.isfinite(goal)))
        result = np.full(u.shape, complex(np.nan, np.nan))
        u, goal = u[todo], goal[todo]
        for _ in range(_MAX_STEPS):
            if not todo.size:
                break
            miss, w_miss, latitude = step(u, goal)
            size, sin = np.abs(w_miss), np.abs(latitude.sin)
            # Beside the branch point a step on a miss that is mere rounding would be huge.
            settled = (size < 2e-15 * self._e) & (sin * self._e > 1e3)
            w_miss[settled] = 0
            u = self._inside(u - w_miss * latitude.delta_squared * (1 / (1 - self._m)))
            # What the step leaves is its square times the curvature, which this bounds.
            done = settled | (np.abs(miss) * size * (1 + sin) * (1 + self._m * sin * sin) < 1e-17)
            result[todo[done]] = u[done]
            left = padded(np.flatnonzero(~done))
            todo, u, goal = todo[left], u[left], goal[left]
        return result
