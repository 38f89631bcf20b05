"""The vertices of many geometries as two flat arrays, with no Python call for each vertex."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property

import numpy as np

from ..arrays import Array, offsets_of
from .wkb import COUNT, HEADER, RINGED, SEQUENCES, Kind, decode

_XY = struct.Struct("<dd")
_SURFACES = (Kind.POLYGON, Kind.CURVE_POLYGON)
_SOLIDS = (Kind.TRIANGLE, Kind.TIN, Kind.POLYHEDRON)


class Join(IntEnum):
    """How the vertices of a run are joined. Points and the facets of a mesh are `NONE`."""

    NONE = 0
    STRAIGHT = 1
    ARCS = 2


class Batch:
    """Geometries in well-known binary, indexed by runs: sequences of evenly spaced vertices."""

    def __init__(self, wkbs: Sequence[bytes]) -> None:
        self._data = bytearray().join(wkbs)
        self._ends: list[int] = offsets_of(list(map(len, wkbs))).tolist()
        self._runs: list[tuple[int, ...]] = []
        self.size = len(wkbs)
        for owner, (start, end) in enumerate(zip(self._ends, self._ends[1:])):
            if end > start:
                self._scan(start, owner, False, False)
        runs = np.array(self._runs, dtype=np.intp).reshape(-1, 6).T
        first, counts, strides, self.owner, self.join = runs[:5]
        #: For each run, whether it is part of a polygon's boundary.
        self.is_ring = runs[5].astype(bool)
        #: Where each run starts among the vertices, and where the last ends.
        self.offsets = offsets_of(counts)
        # Long runs of bare x and y are copied as bytes, which unlike numpy holds on to Python's
        # lock. Short ones would make that a call for every few vertices.
        self._places: Array | list[slice]
        if self.offsets[-1] > 100 * len(counts) and (strides == _XY.size).all():
            self._places = [slice(at, at + count * _XY.size) for at, count, *_ in self._runs]
            flat = b"".join(map(memoryview(self._data).__getitem__, self._places))
            pairs = np.frombuffer(flat, np.complex128)
        else:
            steps = np.repeat(strides, counts)
            last = first + strides * (counts - 1)
            steps[self.offsets[:-1]] = first - np.concatenate(([0], last[:-1]))
            self._places = np.cumsum(steps)
            pairs = self._view(np.complex128)[self._places]
        self.x, self.y = pairs.real.copy(), pairs.imag.copy()

    def owners_of(self, vertices: Array) -> Array:
        """Return the position in the batch of the geometry of each of these vertices."""
        return np.asarray(self.owner[np.searchsorted(self.offsets, vertices, "right") - 1])

    @cached_property
    def runs_per_geometry(self) -> Array:
        """How many runs each geometry has."""
        return np.bincount(self.owner, minlength=self.size)

    def rewritten(self, x: Array, y: Array) -> list[bytes]:
        """Return the geometries with new coordinates. Z, M and all else stay as they are."""
        pairs = np.empty(len(x), np.complex128)
        pairs.real, pairs.imag = x, y
        data = memoryview(self._data)
        if isinstance(self._places, list):
            flat, ends = pairs.view(np.uint8).data, (self.offsets * _XY.size).tolist()
            for run, start, end in zip(self._places, ends, ends[1:]):
                data[run] = flat[start:end]
        else:
            self._view(np.complex128)[self._places] = pairs
        return [data[start:end].tobytes() for start, end in zip(self._ends, self._ends[1:])]

    def _view(self, dtype: type) -> Array:
        """View the data as numbers that start at every byte: WKB aligns nothing."""
        count = max(len(self._data) - np.dtype(dtype).itemsize + 1, 0)
        return np.ndarray(count, dtype, self._data, strides=(1,))

    def _scan(self, at: int, owner: int, in_ring: bool, rigid: bool) -> int:
        data, runs = self._data, self._runs
        kind, has_z, has_m = decode(HEADER.unpack_from(data, at)[1])
        stride = 8 * (2 + has_z + has_m)
        at += HEADER.size
        if kind == Kind.POINT:
            x, y = _XY.unpack_from(data, at)
            if x == x or y == y:  # an empty point is stored as NaN
                runs.append((at, 1, stride, owner, Join.NONE, False))
            return at + stride
        rigid = rigid or kind in _SOLIDS
        in_ring = not rigid and (in_ring or kind in _SURFACES)
        count: int = 1
        if kind not in SEQUENCES:
            (count,) = COUNT.unpack_from(data, at)
            at += COUNT.size
        if kind in SEQUENCES or kind in RINGED:
            join = Join.NONE if rigid else Join.ARCS if kind == Kind.ARCS else Join.STRAIGHT
            for _ in range(count):
                (length,) = COUNT.unpack_from(data, at)
                at += COUNT.size
                if length:
                    runs.append((at, length, stride, owner, join, in_ring))
                at += length * stride
            return at
        if kind == Kind.MULTI_POINT and count > 1 and self._are_points(at, count, stride):
            runs.append((at + HEADER.size, count, stride + HEADER.size, owner, Join.NONE, False))
            return at + count * (stride + HEADER.size)
        for _ in range(count):
            at = self._scan(at, owner, in_ring, rigid)
        return at

    def _are_points(self, at: int, count: int, stride: int) -> bool:
        """Tell whether none of the members of a multi-point is empty."""
        step = stride + HEADER.size
        x = self._view(np.float64)[at + HEADER.size :: step][:count]
        return not np.isnan(x).any()
