"""Array lengths at which numpy always rounds a complex product the same way.

numpy has several loops for that product, and only some fuse it with the addition. With AVX-512 it
changes loop when the result lies within 64 bytes of an argument, as that of a tiny array may. From
256 kB on it writes the result over a temporary argument, which changes the loop or swaps the
factors. Between those lengths a point's last bit does not depend on its batch.
"""

from __future__ import annotations

import numpy as np

from .arrays import Array, Pair, PairFunction
from .blocks import even_slices

SHORTEST, LONGEST = 4, 16_000


def padded(items: Array) -> Array:
    """Repeat the items of an array that is too short. An empty one stays empty."""
    return np.resize(items, SHORTEST) if 0 < len(items) < SHORTEST else items


def in_uniform_blocks(kernel: PairFunction, a: Array, b: Array) -> Pair:
    """Apply `kernel` to two flat arrays, cut or padded to those lengths."""
    first, second = np.empty(len(a)), np.empty(len(a))
    for block in even_slices(len(a), LONGEST):
        c, d = kernel(padded(a[block]), padded(b[block]))
        count = block.stop - block.start
        first[block], second[block] = c[:count], d[:count]
    return first, second
