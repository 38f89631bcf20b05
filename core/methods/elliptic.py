"""The meridian arc at a complex latitude, from Carlson's symmetric elliptic integrals.

The duplication theorem and the closing expansions are those of Carlson (1995).
"""

from __future__ import annotations

import math

import numpy as np

from ..numerics.arrays import Array


def complex_of(real: Array, imag: Array) -> Array:
    """Join two real arrays. Unlike `real + 1j * imag`, this keeps signed zeros."""
    z = np.empty(real.shape, dtype=np.complex128)
    z.real, z.imag = real, imag
    return z


def lower_root(z: Array) -> Array:
    """Return the square root, in the fourth quadrant, of numbers on or below the real axis.

    Real arithmetic is several times faster than numpy's complex root, and a rounding error that
    lifts z over the negative axis cannot send the result to the other branch.
    """
    real, imag = z.real.copy(), np.abs(z.imag)
    large = real * real
    large += imag * imag
    np.sqrt(large, out=large)
    large += np.abs(real)
    large *= 0.5
    np.sqrt(large, out=large)
    imag /= large
    imag *= 0.5
    # The larger part is the real one right of the imaginary axis.
    return complex_of(
        np.maximum(np.copysign(large, real), imag), np.minimum(np.copysign(large, real), -imag)
    )


def meridian_arc(sin: Array, cos: Array, delta: Array, m: float) -> Array:
    """Return the arc from the equator on an ellipsoid with a = 1 and e² = `m`.

    `sin` and `cos` belong to the complex latitude, and `delta` is √(1 - m sin²). The arc is
    (1 - m) (sin R_F(cos², delta², 1) + m sin³ R_D(cos², 1, delta²) / 3).
    """
    # A duplication quarters the spread of the arguments, which starts at no more than K′² times
    # their final mean. Below 1/600 the fifth-order expansions are exact in doubles.
    steps = math.ceil(math.log(600 * math.log(4 / math.sqrt(m)) ** 2, 4))
    root_x, root_y, root_z = cos, np.ones_like(cos), delta
    tail = np.zeros_like(cos)
    # The arguments are not divided by four at each step; the powers of two are made up below.
    for step in range(steps):
        xy, xz, yz = root_x + root_y, root_x + root_z, root_y + root_z
        x, y, z = xy * xz, xy * yz, xz * yz
        tail += 2.0**step / (root_z * z)
        if step < steps - 1:
            root_x, root_y, root_z = lower_root(x), lower_root(y), lower_root(z)

    mean = (x + y + z) * (1 / 3)
    inverse = 1 / mean
    dx, dy = (mean - x) * inverse, (mean - y) * inverse
    product, dz = dx * dy, -(dx + dy)
    e2, e3 = product - dz * dz, product * dz
    r_f = (1 + (e3 * (1 / 14) + e2 * (e2 * (1 / 24) - 0.1 - e3 * (3 / 44)))) / lower_root(mean)

    mean = (x + y + 3 * z) * 0.2
    inverse = 1 / mean
    dx, dy = (mean - x) * inverse, (mean - y) * inverse
    product, dz = dx * dy, (dx + dy) * (-1 / 3)
    square = dz * dz
    e2, e3 = product - 6 * square, (3 * product - 8 * square) * dz
    e4, e5 = 3 * (product - square) * square, product * square * dz
    expansion = e2 * (e2 * (9 / 88) - 3 / 14 - e3 * (9 / 52))
    expansion += 1 + e3 * (1 / 6) - e4 * (3 / 22) + e5 * (3 / 26)
    third_r_d = tail + expansion * inverse / lower_root(mean) * (2.0**steps / 3)

    arc = sin * (r_f * 2.0**steps + m * sin * sin * third_r_d)
    return np.asarray(arc - m * arc)
