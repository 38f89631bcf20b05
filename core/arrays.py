"""Array types, and evaluation in blocks that stay in the processor's cache."""

from __future__ import annotations

import threading
from typing import Any, Callable

import numpy as np
from numpy import ndarray as Array
from numpy.typing import ArrayLike

from .errors import GaussKruegerError

Pair = tuple[Array, Array]
PairFunction = Callable[[Array, Array], Pair]
#: Floats for scalar input, arrays otherwise.
Results = tuple[Any, Any]

#: Just under 128 kB an array: temporaries stay in cache, and the allocator reuses them.
BLOCK = 16000
_thread = threading.local()


def use_long_blocks() -> None:
    """Lengthen this thread's blocks. Threads that work at once then swap Python's lock less."""
    _thread.block = 34_000


def as_floats(values: ArrayLike) -> Array:
    """Return `values` as an array of doubles, with NaN for masked entries."""
    try:
        if isinstance(values, np.ma.MaskedArray):
            return np.asarray(values.astype(np.float64).filled(np.nan))
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise GaussKruegerError(f"Give numbers or arrays of numbers ({error}).") from error


def in_blocks(kernel: PairFunction, first: ArrayLike, second: ArrayLike) -> Results:
    """Apply `kernel` to two broadcast arguments, a flat block at a time, without warnings.

    The kernel must not write to its arguments.
    """
    a, b = as_floats(first), as_floats(second)
    if a.shape != b.shape:
        try:
            a, b = np.broadcast_arrays(a, b)
        except ValueError as error:
            raise GaussKruegerError(
                f"Coordinates of shapes {a.shape} and {b.shape} do not match. "
                "Give arrays of one shape, or a single number for either."
            ) from error
    shape = a.shape
    a, b = a.reshape(-1), b.reshape(-1)
    count = a.size
    if count == 1:  # numpy works in place on two numbers twice as fast as on one
        a, b = a.repeat(2), b.repeat(2)
    c, d = np.empty(a.size), np.empty(a.size)
    with np.errstate(all="ignore"):
        size = getattr(_thread, "block", BLOCK)
        for start in range(0, a.size, size):
            block = slice(start, start + size)
            c[block], d[block] = kernel(a[block], b[block])
    if not shape:
        return float(c[0]), float(d[0])
    return c[:count].reshape(shape), d[:count].reshape(shape)


def bounded(values: Array, limit: float) -> bool:
    """Tell whether every value is within ±`limit`. NaN is not."""
    return bool(np.maximum.reduce(values) <= limit and np.minimum.reduce(values) >= -limit)


def wrap_longitude(degrees: Array) -> Array:
    """Bring angles into [-180, 180] without rounding. Both ends stay as they are."""
    with np.errstate(invalid="ignore"):
        rest = np.fmod(degrees, 360.0)
        return np.where(np.abs(rest) > 180, rest - np.copysign(360.0, rest), rest)


def offsets_of(counts: ArrayLike) -> Array:
    """Return where each of several runs starts when laid end to end, and where the last ends."""
    return np.concatenate(([0], np.cumsum(counts, dtype=np.intp)))
