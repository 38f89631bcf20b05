"""Elementary functions, in the form that is fastest on this processor.

numpy vectorises its transcendental functions only with AVX-512. Without it each costs as much as
thirty multiplications, and these substitutes are two to three times as fast. Their absolute error
is that of the originals, which is what counts for a position.
"""

from __future__ import annotations

import math
import sys

import numpy as np

from ..numerics.arrays import Array, Pair
from .base import DEGREE, HALF_PI, RADIAN


def _has_vector_functions() -> bool:
    modules = (sys.modules.get(f"numpy.{core}._multiarray_umath") for core in ("_core", "core"))
    features = getattr(next(filter(None, modules), None), "__cpu_features__", {})
    return sys.platform == "linux" and bool(features.get("AVX512_SKX"))


VECTORISED = _has_vector_functions()


class _Nodes:
    """The multiples of 1/`steps`, a power of two, from -`reach` to `reach`."""

    def __init__(self, steps: int, reach: float) -> None:
        last = math.ceil(reach * steps)
        self.values = np.arange(-last, last + 1) / steps
        self.values[last] = -0.0  # adding this keeps the sign of a zero
        # The last bit of this number is worth one step. So a sum with it is rounded to a node,
        # and the sum's bits count the nodes.
        self._shift = 1.5 * 2**52 / steps
        self._first = int(np.float64(self._shift).view(np.int64)) - last

    def index(self, values: Array) -> Array:
        """Return the index of the nearest node, in the memory of `values`."""
        values += self._shift
        index = values.view(np.int64)
        index -= self._first
        return index

    def split(self, values: Array) -> Pair:
        """Return the index of the nearest node, and the exact distance from that node."""
        rest = values + self._shift
        index = rest.view(np.int64) - self._first
        rest -= self._shift
        return index, np.subtract(values, rest, out=rest)


def _look_up(table: Array, index: Array) -> Array:
    """The index of a NaN may be anything. The NaN itself lives on in the distance from the node."""
    return table.take(index.astype(np.intp, copy=False), mode="clip")


class _TangentTable:
    """tan(a + r) from a tabulated tan a and two terms of tan r. Angles go to a right angle."""

    def __init__(self, steps_per_unit: int, radians_per_unit: float) -> None:
        self._nodes = _Nodes(steps_per_unit, HALF_PI / radians_per_unit)
        self._table, self._unit = np.tan(self._nodes.values * radians_per_unit), radians_per_unit

    def __call__(self, angle: Array) -> Array:
        index, rest = self._nodes.split(angle)
        tabled = _look_up(self._table, index)
        small = np.multiply(rest, rest, out=index.view(np.float64))
        small *= self._unit**3 / 3
        small += self._unit
        small *= rest
        np.multiply(tabled, small, out=rest)
        np.subtract(1.0, rest, out=rest)
        tabled += small
        tabled /= rest
        return tabled


class _ArctangentTable:
    """arctan t from a tabulated angle near it and two terms for the rest.

    The nodes are even in t / (1 + |t|), which leaves no angle more than 1/2048 from one.
    """

    def __init__(self) -> None:
        self._nodes = _Nodes(2048, 1)
        self._angles = np.arctan2(self._nodes.values, 1 - np.abs(self._nodes.values))
        self._tangents = np.tan(self._angles) + 0.0

    def __call__(self, tan: Array) -> Array:
        rest = np.abs(tan)
        rest += 1.0
        index = self._nodes.index(np.divide(tan, rest, out=rest))
        angle, spare = _look_up(self._angles, index), _look_up(self._tangents, index)
        np.subtract(tan, spare, out=rest)
        spare *= tan
        spare += 1.0
        rest /= spare
        return _with_rest(angle, rest, -1 / 3, spare)


class _ArtanhTable:
    """artanh t from a tabulated value and two terms for the rest, while it is within `REACH`."""

    REACH = 0.7

    def __init__(self) -> None:
        self._nodes = _Nodes(2048, math.tanh(self.REACH))
        self._table = np.arctanh(self._nodes.values)

    def __call__(self, tanh: Array) -> Array:
        index, rest = self._nodes.split(tanh)
        spare = rest - tanh
        spare *= tanh
        spare += 1.0
        rest /= spare
        return _with_rest(_look_up(self._table, index), rest, 1 / 3, spare)


def _with_rest(tabled: Array, rest: Array, cubic: float, spare: Array) -> Array:
    """Add rest + `cubic` × rest³, in place."""
    np.multiply(rest, rest, out=spare)
    spare *= cubic
    spare += 1.0
    spare *= rest
    tabled += spare
    return tabled


_DEGREES, _RADIANS = _TangentTable(32, RADIAN), _TangentTable(2048, 1.0)
_ARCTANGENT, _ARTANH = _ArctangentTable(), _ArtanhTable()


def tangent(degrees: Array) -> Array:
    """Return numpy's tangent. At ±90° it is ±1.6e16, which the formulas take in their stride."""
    radians = degrees * RADIAN
    return np.tan(radians, out=radians)


def arctangent(tan: Array) -> Array:
    """Return numpy's arctangent, in degrees."""
    angle: Array = np.arctan(tan)
    angle *= DEGREE
    return angle


def tan_degrees(angle: Array) -> Array:
    """Return `tangent` within ±90°."""
    return tangent(angle) if VECTORISED else _DEGREES(angle)


def tan_radians(angle: Array) -> Array:
    """Return the tangent within ±π/2."""
    return np.tan(angle) if VECTORISED else _RADIANS(angle)


def arctan(tan: Array) -> Array:
    """Return the angle, in radians, of a finite tangent."""
    return np.arctan(tan) if VECTORISED else _ARCTANGENT(tan)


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


def arcsinh(sinh: Array, cosh: Array, reach: float) -> Array:
    """Return the number with this hyperbolic sine and cosine, if it is within ±`reach`."""
    if not VECTORISED and reach <= _ARTANH.REACH:
        return _ARTANH(sinh / cosh)
    value = np.abs(sinh)
    value += cosh
    np.log(value, out=value)
    return np.copysign(value, sinh, out=value)
