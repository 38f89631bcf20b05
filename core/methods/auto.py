"""The series where it is as good as the exact mapping, and the exact mapping elsewhere."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from ..ellipsoid import Ellipsoid
from ..numerics.arrays import Array, Pair
from .base import NANOMETRE, Method, series_reach
from .exact import Exact
from .karney_krueger import KarneyKrueger
from .long_series import LongSeries
from .polar import Colatitude


def exact(ellipsoid: Ellipsoid) -> Method:
    """Return the exact mapping. On a sphere that is the series, whose terms all vanish."""
    return KarneyKrueger(ellipsoid) if is_sphere(ellipsoid) else Exact(ellipsoid)


def is_sphere(ellipsoid: Ellipsoid) -> bool:
    """Tell whether doubles can tell the two axes apart."""
    return ellipsoid.b == ellipsoid.a


class Auto(Method):
    """Gives each point to the cheapest method whose first missing term is below a nanometre.

    Six terms of the series do to 32° from the central meridian. `polar` takes Li and Bian's form.
    """

    def __init__(self, ellipsoid: Ellipsoid, polar: bool = False) -> None:
        super().__init__(ellipsoid)
        # The sixth order's missing term has a factor of 1.1, where `series_reach` allows for 4.
        self._series = (
            Colatitude(ellipsoid, series_reach(ellipsoid, 8, NANOMETRE))
            if polar
            else KarneyKrueger(ellipsoid, 6, series_reach(ellipsoid, 6, 2 * NANOMETRE))
        )

    def forward(self, lam: Array, lat: Array) -> Pair:
        return self._first_answer("forward", lam, lat)

    def inverse(self, eta: Array, xi: Array) -> Pair:
        return self._first_answer("inverse", eta, xi)

    def factors(self, lam: Array, lat: Array) -> Pair:
        return self._first_answer("factors", lam, lat)

    @cached_property
    def _further_out(self) -> tuple[Method, ...]:
        closed = exact(self.ellipsoid)
        # On a near-sphere the first series leaves too little to be worth a second.
        if self.ellipsoid.f < 1e-5:
            return (closed,)
        return LongSeries(self.ellipsoid, closed), closed

    def _first_answer(self, name: str, a: Array, b: Array) -> Pair:
        first, second = getattr(self._series, name)(a, b)
        if math.isnan(np.maximum.reduce(first)):
            rest = np.flatnonzero(np.isnan(first) & np.isfinite(a + b))
            for method in self._further_out if rest.size else ():
                first[rest], second[rest] = getattr(method, name)(a[rest], b[rest])
                if not (rest := rest[np.isnan(first[rest])]).size:
                    break
        return first, second
