"""The series where it is as good as the exact mapping, and the exact mapping elsewhere."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Array, Pair, PairFunction
from ..ellipsoid import Ellipsoid
from .base import NANOMETRE, Method, series_reach
from .exact import Exact
from .karney_krueger import KarneyKrueger


def exact(ellipsoid: Ellipsoid) -> Method:
    """Return the exact mapping. On a sphere that is the series, whose terms all vanish."""
    return KarneyKrueger(ellipsoid) if is_sphere(ellipsoid) else Exact(ellipsoid)


def is_sphere(ellipsoid: Ellipsoid) -> bool:
    """Tell whether doubles can tell the two axes apart."""
    return ellipsoid.b == ellipsoid.a


class Auto(Method):
    """Switches, point by point, where the series' first missing term reaches a nanometre."""

    def __init__(self, ellipsoid: Ellipsoid, series: type[KarneyKrueger] = KarneyKrueger) -> None:
        super().__init__(ellipsoid)
        self._series = series(ellipsoid, reach=series_reach(ellipsoid, 8, NANOMETRE))
        self._exact = exact(ellipsoid)

    def forward(self, lam: Array, lat: Array) -> Pair:
        return _either(self._series.forward, self._exact.forward, lam, lat)

    def inverse(self, eta: Array, xi: Array) -> Pair:
        return _either(self._series.inverse, self._exact.inverse, eta, xi)

    def factors(self, lam: Array, lat: Array) -> Pair:
        return _either(self._series.factors, self._exact.factors, lam, lat)


def _either(series: PairFunction, closed: PairFunction, a: Array, b: Array) -> Pair:
    first, second = series(a, b)
    if math.isnan(np.maximum.reduce(first)):
        rest = np.flatnonzero(np.isnan(first) & np.isfinite(a + b))
        if rest.size:
            first[rest], second[rest] = closed(a[rest], b[rest])
    return first, second
