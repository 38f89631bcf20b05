"""Elementary functions, in the form that is fastest on this processor.

numpy vectorises its transcendental functions only with AVX-512. Without it each costs as much as
thirty multiplications, and these substitutes are two to three times as fast. Their absolute error
is that of the originals, which is what counts for a position.
"""

from __future__ import annotations

import math
import sys

import numpy as np

from ..arrays import Array
from .base import RADIAN


def _has_vector_functions() -> bool:
    modules = (sys.modules.get(f"numpy.{core}._multiarray_umath") for core in ("_core", "core"))
    features = getattr(next(filter(None, modules), None), "__cpu_features__", {})
    return sys.platform == "linux" and bool(features.get("AVX512_SKX"))


VECTORISED = _has_vector_functions()


class TangentTable:
    """tan(a + r) from a tabulated tan a and two terms of tan r. Angles go to a right angle."""

    def __init__(self, steps_per_unit: int, radians_per_unit: float) -> None:
        self._steps, self._step = steps_per_unit, radians_per_unit / steps_per_unit
        self._last = math.ceil(math.pi / 2 / self._step)
        self._table = np.tan(np.arange(-self._last, self._last + 1) * self._step)

    def __call__(self, angle: Array) -> Array:
        rest = angle * self._steps  # a power of two, so that the rest is exact
        whole = np.rint(rest)
        rest -= whole
        whole += self._last
        tabled = self._table.take(whole.astype(np.intp), mode="clip")
        small = np.multiply(rest, rest, out=whole)
        small *= self._step**3 / 3
        small += self._step
        small *= rest
        np.multiply(tabled, small, out=rest)
        np.subtract(1, rest, out=rest)
        tabled += small
        tabled /= rest
        return tabled


_DEGREES, _RADIANS = TangentTable(32, RADIAN), TangentTable(2048, 1.0)


def tan_degrees(angle: Array) -> Array:
    """Return the tangent within ±90°. At the ends it is ±1.6e16, which the formulas can take."""
    if VECTORISED:
        radians = angle * RADIAN
        return np.tan(radians, out=radians)
    return _DEGREES(angle)


def tan_radians(angle: Array) -> Array:
    """Return the tangent within ±π/2."""
    return np.tan(angle) if VECTORISED else _RADIANS(angle)


def sinh(value: Array) -> Array:
    """Return the hyperbolic sine."""
    if VECTORISED:
        return np.sinh(value)
    rising = np.abs(value)
    np.exp(rising, out=rising)
    falling = 0.5 / rising
    rising *= 0.5
    rising -= falling
    return np.copysign(rising, value, out=rising)


def arcsinh(sinh: Array, cosh: Array) -> Array:
    """Return the number with this hyperbolic sine and cosine."""
    value = np.abs(sinh)
    value += cosh
    np.log(value, out=value)
    return np.copysign(value, sinh, out=value)
