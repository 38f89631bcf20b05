"""The vertices of many geometries as two flat arrays, with no Python call for each vertex."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from ..numerics.arrays import Array, offsets_of
from .runs import XY, Run, find_runs


class Batch:
    """Geometries in well-known binary, indexed by runs: sequences of evenly spaced vertices.

    A geometry of one flat line or ring may end before its vertices. They are then among the
    `bodies`, under its position, which saves copying them. No body is kept.
    """

    def __init__(self, wkbs: Sequence[bytes], bodies: Mapping[int, bytes] | None = None) -> None:
        self.size = len(wkbs)
        runs = find_runs(wkbs)
        table = np.array(runs, dtype=np.intp).reshape(-1, 6).T
        first, counts, strides, self.owner, self.join = table[:5]
        #: For each run, whether it is part of a polygon's boundary.
        self.is_ring = table[5].astype(bool)
        #: Where each run starts among the vertices, and where the last ends.
        self.offsets = offsets_of(counts)
        self._store: _Spliced | _Indexed
        if self.offsets[-1] > 100 * len(runs) and (strides == XY.size).all():
            self._store = _Spliced(wkbs, runs)
            pairs = self._store.read(bodies or {})
        else:
            if bodies:
                wkbs = [b"".join((wkb, bodies.get(at, b""))) for at, wkb in enumerate(wkbs)]
            self._store = _Indexed(wkbs, self.owner, first, counts, strides)
            pairs = self._store.read()
        self.x, self.y = pairs.real.copy(), pairs.imag.copy()

    def owners_of(self, vertices: Array) -> Array:
        """Return the position in the batch of the geometry of each of these vertices."""
        return np.asarray(self.owner[np.searchsorted(self.offsets, vertices, "right") - 1])

    @cached_property
    def runs_per_geometry(self) -> Array:
        """How many runs each geometry has."""
        return np.bincount(self.owner, minlength=self.size)

    def rewritten(self, x: Array, y: Array) -> list[bytes]:
        """Return the whole geometries with new coordinates. Z, M and all else stay as they are."""
        pairs = np.empty(len(x), np.complex128)
        pairs.real, pairs.imag = x, y
        return self._store.rewritten(pairs)


class _Spliced:
    """Long runs of bare x and y, each copied as a slice of bytes."""

    def __init__(self, wkbs: Sequence[bytes], runs: list[Run]) -> None:
        self._wkbs = wkbs
        self._spans = [(owner, at, at + count * XY.size) for at, count, _, owner, _, _ in runs]

    def read(self, bodies: Mapping[int, bytes]) -> Array:
        pieces = [
            bodies[owner] if owner in bodies else memoryview(self._wkbs[owner])[start:end]
            for owner, start, end in self._spans
        ]
        return np.frombuffer(b"".join(pieces), np.complex128)

    def rewritten(self, pairs: Array) -> list[bytes]:
        new, used = pairs.view(np.uint8).data, 0
        pieces: list[list[bytes | memoryview]] = [[] for _ in self._wkbs]
        done = [0] * len(self._wkbs)
        for owner, start, end in self._spans:
            pieces[owner] += self._wkbs[owner][done[owner] : start], new[used : used + end - start]
            used += end - start
            done[owner] = end
        return [b"".join([*own, wkb[at:]]) for own, wkb, at in zip(pieces, self._wkbs, done)]


class _Indexed:
    """Any runs, through the place of each vertex in one buffer."""

    def __init__(
        self, wkbs: Sequence[bytes], owner: Array, first: Array, counts: Array, strides: Array
    ) -> None:
        self._data = bytearray().join(wkbs)
        self._ends = offsets_of(list(map(len, wkbs)))
        first = first + self._ends[owner]
        last = first + strides * (counts - 1)
        steps = np.repeat(strides, counts)
        steps[offsets_of(counts)[:-1]] = first - np.concatenate(([0], last[:-1]))
        self._places = np.cumsum(steps)
        # A pair starts at every byte of this view: WKB aligns nothing.
        count = max(len(self._data) - XY.size + 1, 0)
        self._pairs: Array = np.ndarray(count, np.complex128, self._data, strides=(1,))

    def read(self) -> Array:
        return np.asarray(self._pairs[self._places])

    def rewritten(self, pairs: Array) -> list[bytes]:
        self._pairs[self._places] = pairs
        data, ends = memoryview(self._data), self._ends.tolist()
        return [data[start:end].tobytes() for start, end in zip(ends, ends[1:])]
