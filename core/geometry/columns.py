"""A batch of geometries as columns: flat arrays of coordinates, with offsets, as in GeoArrow."""

from __future__ import annotations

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
    #: What `encode` needs: the well-known binary of each geometry, and where each path is in it.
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

    def owners_of(self, vertices: Array) -> Array:
        """Return the position in the batch of the geometry of each of these vertices."""
        return np.searchsorted(self.vertex_offsets, vertices, "right") - 1

    def marked(self, positions: Array) -> Array:
        """Return a truth value for each geometry: whether it is among `positions`."""
        return np.bincount(positions, minlength=len(self)) > 0

    def reduce(self, function: np.ufunc, values: Array) -> Array:
        """Reduce a value of each vertex to one of each geometry; NaN for one with no vertices."""
        filled = np.flatnonzero(np.diff(self.vertex_offsets))
        result = np.full(len(self), np.nan)
        result[filled] = function.reduceat(values, self.vertex_offsets[filled])
        return result

    def spread(self, values: Array) -> Array:
        """Repeat a value of each geometry for each of its vertices."""
        return np.repeat(values, np.diff(self.vertex_offsets))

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
