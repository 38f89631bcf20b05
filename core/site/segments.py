"""The segments of a batch of lines or polygons."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..crs.frames import GridFrame
from ..crs.route import Route
from ..geometry.columns import Geometries, Join
from ..geometry.wkb import COUNT, HEADER, Kind
from ..numerics.arrays import Array
from .lines import Geodesic, ReducedLines, reduce_lines

#: Segments come so many at a time, which take a fraction of a second to reduce.
_AT_ONCE = 8192


@dataclass(frozen=True, eq=False)
class Segments:
    """`ends` has a row of first vertices and one of second vertices, as positions in `batch`.

    Each segment has the position of the geometry that is its `owner`, and a `number` in it, from 1.
    """

    batch: Geometries
    ends: Array
    owner: Array
    number: Array

    def reduced(self, route: Route, frame: GridFrame, geodesic: Geodesic) -> ReducedLines:
        """Reduce them to the grid of `frame`, to which `route` leads."""
        x, y, source = self.batch.x[self.ends], self.batch.y[self.ends], route.source
        if isinstance(source, GridFrame) and source.grid == frame.grid and route.shift is None:
            start, end = map(source.to_metres, x, y)
            return reduce_lines(frame.grid, start, end, geodesic, on_grid=True)
        start, end = map(route.locate, x, y)
        return reduce_lines(frame.grid, start, end, geodesic)

    def wkbs(self, has_z: bool, has_m: bool) -> list[bytes]:
        """Return each as a line in well-known binary; no bytes for one that is not finite."""
        batch = self.batch
        z, m = batch.zm if len(batch.zm) else np.zeros((2, len(batch.x)))
        wanted = (batch.x, True), (batch.y, True), (z, has_z), (m, has_m)
        points = np.stack([values[self.ends.T] for values, want in wanted if want], axis=2)
        header = HEADER.pack(1, Kind.LINE + 1000 * has_z + 2000 * has_m) + COUNT.pack(2)
        is_finite = np.isfinite(points[:, :, :2]).all(axis=(1, 2))
        pairs = zip(points.astype("<f8"), is_finite)
        return [header + line.tobytes() if good else b"" for line, good in pairs]


def segments_of(batch: Geometries) -> Iterator[Segments]:
    """Yield the steps from each vertex to the next of its line or ring, also along an arc."""
    starts = np.repeat(batch.join != Join.NONE, batch.counts)
    starts[batch.offsets[1:] - 1] = False
    first = np.flatnonzero(starts)
    owner = batch.owners_of(first)
    number = np.arange(len(first)) - np.searchsorted(owner, owner) + 1
    for at in range(0, len(first), _AT_ONCE):
        part = slice(at, at + _AT_ONCE)
        yield Segments(batch, np.array([first[part], first[part] + 1]), owner[part], number[part])
