"""Has GDAL resample a window, so that empty pixels and valid ones never turn into each other."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....core.numerics.arrays import Array
from ....core.raster.nodata import keep_clear
from .blanks import Blanks
from .sampling import OPAQUE, Sampling
from .source import Window


class Resampled(NamedTuple):
    """Output pixels by band, row and column, and where any band is valid if there is a mask."""

    values: Array
    covered: Array | None


def resample(window: Window, sampling: Sampling, method: str, blanks: Blanks) -> Resampled:
    """Return the output's pixels, with the empty ones filled. It may change the window."""
    values, valid = window.values.astype(blanks.dtype, copy=False), window.valid
    if valid is not None:
        np.copyto(values, np.array(blanks.fill, values.dtype), where=~valid)
    if method == "near":
        return _nearest(Window(values, valid), sampling, blanks)
    if valid is not None:
        result, valid = _among_valid(values, valid, sampling, method)
    else:
        result = sampling.warp(values, method, blanks.fill)
        if sampling.is_inside:
            valid = np.ones((1, *sampling.shape), bool)
        else:
            valid = sampling.warp(np.ones(values[:1].shape, np.uint8), "near", 0).view(bool)
    if blanks.has_alpha and result.dtype.kind in "iu":
        np.maximum(result[-1], 1, out=result[-1])  # a cubic may undershoot
    if blanks.nodata is not None:
        keep_clear(result, blanks.nodata)
    if not valid.all():
        np.copyto(result, np.array(blanks.fill, result.dtype), where=~valid)
    return Resampled(result, np.asarray(valid.any(axis=0)) if blanks.has_mask else None)


def _nearest(window: Window, sampling: Sampling, blanks: Blanks) -> Resampled:
    """Empty pixels are copied like any other, and the mask goes along as one more band."""
    values, valid = window
    if not blanks.has_mask:
        return Resampled(_copied(values, sampling, blanks.fill), None)
    if valid is None and sampling.is_inside:
        return Resampled(_copied(values, sampling, blanks.fill), np.ones(sampling.shape, bool))
    mark = 2 if blanks.fill == 1 else 1
    plane = np.full(values[:1].shape, mark, values.dtype)
    if valid is not None:
        plane *= valid.any(axis=0)
    result = _copied(np.concatenate((values, plane)), sampling, blanks.fill)
    return Resampled(result[:-1], result[-1] == mark)


def _copied(values: Array, sampling: Sampling, fill: float) -> Array:
    if values.dtype.kind not in "iu" or values.dtype.itemsize < 8:
        return sampling.warp(values, "near", fill)
    # GDAL would round 64-bit integers to doubles. Their halves are safe.
    bits = values ^ np.array(fill, values.dtype)
    low, high = (sampling.warp(half.astype(np.uint32), "near", 0) for half in (bits, bits >> 32))
    bits = high.astype(values.dtype) << 32 | low.astype(values.dtype)
    return np.asarray(bits ^ np.array(fill, values.dtype))


def _among_valid(values: Array, valid: Array, sampling: Sampling, method: str) -> list[Array]:
    """Return the values, made from valid pixels alone, and where there are any."""
    results = []
    for bands, plane in zip(np.split(values, len(valid)), valid):
        alpha = plane[None] * np.array(OPAQUE, values.dtype)
        results.append(sampling.warp(np.concatenate((bands, alpha)), method, 0, has_alpha=True))
    return [
        np.concatenate([result[:-1] for result in results]),
        np.array([result[-1] != 0 for result in results]),
    ]
