"""Array types, and small helpers for arrays of coordinates."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import GaussKruegerError
from ..translation import tr

Array = NDArray[Any]
Pair = tuple[Array, Array]
PairFunction = Callable[[Array, Array], Pair]
#: Floats for scalar input, arrays otherwise.
Results = tuple[Any, Any]


def as_floats(values: ArrayLike) -> Array:
    """Return `values` as an array of doubles, with NaN for masked entries."""
    try:
        if isinstance(values, np.ma.MaskedArray):
            return np.asarray(np.ma.filled(values.astype(np.float64), np.nan))
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise GaussKruegerError(
            tr("Give numbers or arrays of numbers ({cause}).", cause=error)
        ) from error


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


def ranges(starts: Array, counts: Array, step: Array | int = 1) -> Array:
    """Return a range of `count` integers from each start, end to end.

    >>> ranges(np.array([10, 20]), np.array([3, 2])).tolist()
    [10, 11, 12, 20, 21]
    """
    offsets = offsets_of(counts)
    steps = step if isinstance(step, int) else np.repeat(step, counts)
    return np.asarray(
        np.repeat(starts - offsets[:-1] * step, counts) + np.arange(offsets[-1]) * steps
    )


def keep_freed_memory() -> None:
    """Make and drop one large array, of which no page is touched.

    Until glibc has seen such a block freed, it gives the memory of each batch back to the system,
    and faults it in again for the next (M_MMAP_THRESHOLD in mallopt(3)). That took up to a quarter
    of the time on layers of polygons. Any large raster or array has the same effect.
    """
    np.empty(16 << 20, np.uint8)
