"""Evaluation in blocks that stay in the processor's cache, on two cores for long arrays."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np
from numpy.typing import ArrayLike

from ..errors import GaussKruegerError
from ..translation import tr
from .arrays import PairFunction, Results, as_floats, keep_freed_memory
from .threads import has_second_core, share_out

#: Just under 128 kB an array: temporaries stay in cache, and the allocator reuses them.
BLOCK = 16000
#: Threads that work at once swap Python's lock after every operation, so theirs are longer.
LONG_BLOCK = 64_000
#: From this many points on, a second thread pays for its start.
SHARED = 200_000

_block = ContextVar("block", default=BLOCK)


@contextmanager
def long_blocks() -> Iterator[None]:
    """Make fewer calls, for work that is spread over the whole ellipsoid.

    A block in which even one point needs the exact mapping pays a millisecond for its calls.
    """
    token = _block.set(LONG_BLOCK)
    try:
        yield
    finally:
        _block.reset(token)


def in_blocks(kernel: PairFunction, first: ArrayLike, second: ArrayLike) -> Results:
    """Apply `kernel` to two broadcast arguments, a flat block at a time, without warnings.

    The kernel must not write to its arguments, and must be safe to run in two threads.
    """
    a, b = as_floats(first), as_floats(second)
    if a.shape != b.shape:
        try:
            a, b = np.broadcast_arrays(a, b)
        except ValueError as error:
            raise GaussKruegerError(
                tr(
                    "Coordinates of shapes {first} and {second} do not match. "
                    "Give arrays of one shape, or a single number for either.",
                    first=a.shape,
                    second=b.shape,
                )
            ) from error
    shape = a.shape
    a, b = a.reshape(-1), b.reshape(-1)
    count = a.size
    if count == 1:  # numpy works in place on two numbers twice as fast as on one
        a, b = a.repeat(2), b.repeat(2)
    c, d = np.empty(a.size), np.empty(a.size)

    def fill(block: slice) -> None:
        with np.errstate(all="ignore"):
            c[block], d[block] = kernel(a[block], b[block])

    if a.size >= SHARED and has_second_core():
        keep_freed_memory()
        share_out(fill, even_slices(a.size, LONG_BLOCK))
    else:
        for block in even_slices(a.size, _block.get()):
            fill(block)
    if not shape:
        return float(c[0]), float(d[0])
    return c[:count].reshape(shape), d[:count].reshape(shape)


def even_slices(count: int, longest: int) -> list[slice]:
    """Cut evenly: a short last block would cost as many calls as a full one."""
    number = math.ceil(count / longest)
    return [slice(count * at // number, count * (at + 1) // number) for at in range(number)]
