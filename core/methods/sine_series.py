"""Sums of sin 2kζ at complex ζ = ξ + iη, the step that every series method shares."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from ..numerics.arrays import Array, Pair
from .elementary import tan_radians


class DoubleAngle(NamedTuple):
    """The sine and cosine of 2ξ and the hyperbolic sine and cosine of 2η."""

    sin: Array
    cos: Array
    sinh: Array
    cosh: Array

    @classmethod
    def of(cls, xi: Array, eta: Array) -> DoubleAngle:
        """Evaluate all four with one tangent and one exponential."""
        sin = tan_radians(xi)
        cos = sin * sin
        cos += 1
        np.divide(2, cos, out=cos)
        sin *= cos
        cos -= 1
        # The difference loses relative precision near η = 0, but is only ever a term of order n.
        # It is taken at |η| so that east and west mirror each other to the last bit.
        cosh = np.abs(eta)
        cosh *= 2
        np.exp(cosh, out=cosh)
        falling = 0.5 / cosh
        cosh *= 0.5
        sinh = cosh - falling
        cosh += falling
        return cls(sin, cos, np.copysign(sinh, eta, out=sinh), cosh)


class SineSeries:
    """The mapping ζ → ζ + Σ cₖ sin 2kζ.

    The sum is sin 2ζ times a polynomial in cos 2ζ, and its derivative is another one, so no
    multiple angle is ever evaluated. The coefficients fall so fast that this loses nothing.
    """

    def __init__(self, coefficients: Sequence[float]) -> None:
        c = np.array([0.0, *coefficients])
        k = np.arange(len(c))
        self._value = _padded(polynomial.polyder(chebyshev.cheb2poly(c / np.maximum(k, 1))))
        self._slope = _padded(chebyshev.cheb2poly(2 * k * c))

    def terms(self, angle: DoubleAngle) -> Pair:
        """Return the real and imaginary parts of the sum."""
        real, imag = _at_cosine(self._value, angle)
        sin_real, sin_imag = angle.sin * angle.cosh, angle.cos * angle.sinh
        cross = real * sin_imag
        real *= sin_real
        sin_imag *= imag
        real += sin_imag
        imag *= sin_real
        cross -= imag
        return real, cross

    def slope(self, angle: DoubleAngle) -> Pair:
        """Return the real and imaginary parts of the mapping's derivative (Deakin, eq. 76)."""
        real, imag = _at_cosine(self._slope, angle)
        real += 1
        return real, np.negative(imag, out=imag)

    def apply(self, xi: Array, eta: Array) -> Pair:
        """Return the image of ξ + iη."""
        real, imag = self.terms(DoubleAngle.of(xi, eta))
        real += xi
        imag += eta
        return real, imag


def _padded(coefficients: Array) -> list[float]:
    """List a polynomial's coefficients, highest power first, and at least three of them."""
    return [0.0] * (3 - len(coefficients)) + [float(c) for c in coefficients[::-1]]


def _at_cosine(coefficients: list[float], angle: DoubleAngle) -> Pair:
    """Return the real part and minus the imaginary part of a real polynomial at w = cos 2ζ.

    Dividing it by (t - w)(t - w̄) leaves a linear remainder with the same value at w.
    """
    w_real = angle.cos * angle.cosh
    w_imag = angle.sin * angle.sinh  # less its minus sign
    twice_real = w_real + w_real
    modulus = w_real * w_real
    spare = w_imag * w_imag
    modulus += spare
    linear = twice_real * coefficients[0]
    linear += coefficients[1]
    constant = modulus * -coefficients[0]
    constant += coefficients[2]
    for coefficient in coefficients[3:]:
        np.multiply(modulus, linear, out=spare)
        linear *= twice_real
        linear += constant
        np.subtract(coefficient, spare, out=constant)
    w_real *= linear
    w_real += constant
    w_imag *= linear
    return w_real, w_imag
