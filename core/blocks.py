"""Evaluation in blocks that stay in the processor's cache, on two cores for long arrays."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Callable

import numpy as np
from numpy.typing import ArrayLike

from .arrays import PairFunction, Results, as_floats
from .errors import GaussKruegerError

#: Just under 128 kB an array: temporaries stay in cache, and the allocator reuses them.
BLOCK = 16000
#: Threads that work at once swap Python's lock after every operation, so theirs are longer.
LONG_BLOCK = 60_000
#: From this many points on, a second thread pays for its start.
SHARED = 200_000

_thread = threading.local()


def workers(count: int) -> ThreadPoolExecutor:
    """Return a pool whose threads take long blocks, and start no threads of their own."""
    return ThreadPoolExecutor(count, initializer=lambda: setattr(_thread, "is_worker", True))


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
                f"Coordinates of shapes {a.shape} and {b.shape} do not match. "
                "Give arrays of one shape, or a single number for either."
            ) from error
    shape = a.shape
    a, b = a.reshape(-1), b.reshape(-1)
    count = a.size
    if count == 1:  # numpy works in place on two numbers twice as fast as on one
        a, b = a.repeat(2), b.repeat(2)
    c, d = np.empty(a.size), np.empty(a.size)

    def fill(starts: Iterable[int], size: int) -> None:
        with np.errstate(all="ignore"):
            for start in starts:
                block = slice(start, start + size)
                c[block], d[block] = kernel(a[block], b[block])

    _run(fill, a.size)
    if not shape:
        return float(c[0]), float(d[0])
    return c[:count].reshape(shape), d[:count].reshape(shape)


def _run(fill: Callable[[Iterable[int], int], None], count: int) -> None:
    is_worker = hasattr(_thread, "is_worker")
    if is_worker or count < SHARED or _cores() < 2:
        size = LONG_BLOCK if is_worker else BLOCK
        fill(range(0, count, size), size)
        return
    starts = iter(range(0, count, LONG_BLOCK))  # whichever thread is free takes the next
    helpers = []
    with workers(1) as pool:
        with suppress(RuntimeError):  # no thread is to be had, as when Python is shutting down
            helpers.append(pool.submit(fill, starts, LONG_BLOCK))
        fill(starts, LONG_BLOCK)
    for helper in helpers:
        helper.result()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
