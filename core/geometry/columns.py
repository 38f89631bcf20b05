"""A batch of geometries as columns: flat arrays of coordinates, with offsets, as in GeoArrow."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from ..numerics.arrays import Array, offsets_of, ranges


class Join(IntEnum):
    """How the vertices of a path are joined. Points and the facets of a mesh are `NONE`."""

    NONE = 0
    STRAIGHT = 1
    ARCS = 2


class Ring(IntEnum):
    """What a path is to a polygon. `CONTINUED` is a later section of a compound ring."""

    NONE = 0
    SHELL = 1
    HOLE = 2
    CONTINUED = 3


@dataclass(frozen=True)
class Geometries:
    """Each geometry has paths (points, lines or rings), and each path has at least one vertex.

    An edge has the index of the vertex at which it starts.
    """

    #: For each vertex. `zm` has a row of Z and one of M, or no rows if the whole batch is flat.
    x: Array
    y: Array
    zm: Array
    #: Where each path starts among the vertices, and where the last ends.
    offsets: Array
    #: For each path: the position of its geometry in the batch, its `Join` and its `Ring`.
    owner: Array
    join: Array
    ring: Array
    #: What `encode` needs: each geometry's well-known binary, and a column for each path with its
    #: first byte in that, its vertices there, the bytes of each, and whether it has Z and M.
    wkbs: list[bytes]
    layout: Array

    def __len__(self) -> int:
        return len(self.wkbs)

    @property
    def z(self) -> Array:
        """The Z of each vertex; NaN where there is none."""
        return self.zm[0] if len(self.zm) else np.full(len(self.x), np.nan)

    @cached_property
    def counts(self) -> Array:
        """How many vertices each path has."""
        return np.diff(self.offsets)

    @cached_property
    def path_offsets(self) -> Array:
        """Where each geometry starts among the paths, and where the last ends."""
        return offsets_of(np.bincount(self.owner, minlength=len(self)))

    @cached_property
    def vertex_offsets(self) -> Array:
        """Where each geometry starts among the vertices, and where the last ends."""
        return np.asarray(self.offsets[self.path_offsets])

    @cached_property
    def vertex_counts(self) -> Array:
        """How many vertices each geometry has."""
        return np.diff(self.vertex_offsets)

    @cached_property
    def is_edge(self) -> Array:
        """For each vertex, whether a straight edge leads from it to the next."""
        result = np.repeat(self.join == Join.STRAIGHT, self.counts)
        result[self.offsets[1:] - 1] = False
        return result

    @cached_property
    def squared_lengths(self) -> Array:
        """For each vertex, the squared distance to the next of its path; 0 for the last."""
        result = np.zeros(len(self.x))
        with np.errstate(all="ignore"):
            np.add(np.diff(self.x) ** 2, np.diff(self.y) ** 2, out=result[:-1])
        result[self.offsets[1:] - 1] = 0
        return result

    @cached_property
    def bounds(self) -> Array:
        """The rows west, south, east and north, with a column for each geometry."""
        return np.array(
            [self.reduce(f, v) for f in (np.minimum, np.maximum) for v in (self.x, self.y)]
        )

    @cached_property
    def extents(self) -> Array:
        """The longer side of each geometry's bounding box; 0 if it has none."""
        with np.errstate(all="ignore"):
            sides = (self.bounds[2:] - self.bounds[:2]).max(axis=0)
        return np.where(np.isfinite(sides), sides, 0)

    def wider_than(self, width: float) -> Array:
        """Tell which geometries have a larger extent. Mostly the whole batch does not."""
        if self.x.size and np.ptp(self.x) <= width and np.ptp(self.y) <= width:
            return np.zeros(len(self), bool)
        return self.extents > width

    def vertices_of(self, path: int) -> Array:
        """Return a row for each vertex of a path: x, y, and Z and M if the path has them."""
        span, has_zm = slice(*self.offsets[path : path + 2]), self.layout[3:, path]
        return np.column_stack((self.x[span], self.y[span], *self.zm[has_zm.nonzero()[0], span]))

    def owners_of(self, vertices: Array) -> Array:
        """Return the position in the batch of the geometry of each of these vertices."""
        return np.searchsorted(self.vertex_offsets, vertices, "right") - 1

    def marked(self, positions: Array) -> Array:
        """Return a truth value for each geometry: whether it is among `positions`."""
        return np.bincount(positions, minlength=len(self)) > 0

    def reduce(self, function: np.ufunc, values: Array) -> Array:
        """Reduce a value of each vertex to one of each geometry; NaN for one with no vertices."""
        filled = self.vertex_counts > 0
        result = np.full(len(self), np.nan)
        result[filled] = function.reduceat(values, self.vertex_offsets[:-1][filled])
        return result

    def spread(self, values: Array) -> Array:
        """Repeat a value of each geometry for each of its vertices."""
        return np.repeat(values, self.vertex_counts)

    def following(self, values: Array, closed: bool = True) -> Array:
        """Return the value of each next vertex. After a path's last comes its first, or itself."""
        result, last = np.roll(values, -1), self.offsets[1:] - 1
        result[last] = values[self.offsets[:-1] if closed else last]
        return result

    def with_xy(self, x: Array, y: Array) -> Geometries:
        """Return the same geometries with other coordinates."""
        return replace(self, x=x, y=y)

    def take(self, positions: Array) -> Geometries:
        """Return the geometries at these positions, which must ascend."""
        if len(positions) == len(self):
            return self
        path_counts = np.diff(self.path_offsets)[positions]
        paths = ranges(self.path_offsets[positions], path_counts)
        vertices = ranges(self.offsets[paths], self.counts[paths])
        return Geometries(
            self.x[vertices],
            self.y[vertices],
            self.zm[:, vertices],
            offsets_of(self.counts[paths]),
            np.repeat(np.arange(len(positions)), path_counts),
            self.join[paths],
            self.ring[paths],
            [self.wkbs[at] for at in positions.tolist()],
            self.layout[:, paths],
        )

    def chunks(
        self, size: int, spacing: float, more: Array | int = 0
    ) -> Iterator[tuple[slice, Geometries]]:
        """Yield spans and their geometries, with about `size` vertices once they have grown.

        Each gains a vertex every `spacing` units, and `more` besides.
        """
        weights = self.vertex_counts + more
        if self.join.any():
            gains = self.reduce(np.add, np.sqrt(self.squared_lengths))
            weights = weights + np.where(np.isfinite(gains), gains, 0) / spacing
        weights = np.minimum(weights, size).astype(np.intp)
        starts = np.flatnonzero(np.diff(offsets_of(weights)[:-1] // size, prepend=-1)).tolist()
        for start, end in zip(starts, [*starts[1:], len(self)]):
            yield slice(start, end), self.take(np.arange(start, end))


def interpolated(first: Array, second: Array, share: Array) -> Array:
    """Interpolate linearly. The ends keep their own bits, even beside a NaN."""
    inner = np.where(first == second, first, first * (1 - share) + second * share)
    return np.where(share == 0, first, np.where(share == 1, second, inner))
