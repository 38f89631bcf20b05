"""Finds the runs of well-known binary: its sequences of evenly spaced vertices."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from ..numerics.arrays import Array
from .wkb import COUNT, HEADER, RINGED, SEQUENCES, Kind, parse_type

XY = struct.Struct("<dd")
_SURFACES = (Kind.POLYGON, Kind.CURVE_POLYGON)
_SOLIDS = (Kind.TRIANGLE, Kind.TIN, Kind.POLYHEDRON)


class Join(IntEnum):
    """How the vertices of a run are joined. Points and the facets of a mesh are `NONE`."""

    NONE = 0
    STRAIGHT = 1
    ARCS = 2


#: The first byte within its geometry, the vertices, the bytes of each, the geometry's position,
#: the `Join`, and whether it is part of a polygon's boundary.
Run = tuple[int, int, int, int, int, bool]


def find_runs(wkbs: Sequence[bytes]) -> list[Run]:
    """Return the runs that have vertices, in order. Of a line, only the count is read."""
    runs: list[Run] = []
    for owner, data in enumerate(wkbs):
        if data:
            _scan(data, 0, runs, owner, False, False)
    return runs


def _scan(data: bytes, at: int, runs: list[Run], owner: int, in_ring: bool, rigid: bool) -> int:
    kind, has_z, has_m = parse_type(HEADER.unpack_from(data, at)[1])
    stride = 8 * (2 + has_z + has_m)
    at += HEADER.size
    if kind == Kind.POINT:
        x, y = XY.unpack_from(data, at)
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
    if kind == Kind.MULTI_POINT and count > 1 and _are_points(data, at, count, stride):
        runs.append((at + HEADER.size, count, stride + HEADER.size, owner, Join.NONE, False))
        return at + count * (stride + HEADER.size)
    for _ in range(count):
        at = _scan(data, at, runs, owner, in_ring, rigid)
    return at


def _are_points(data: bytes, at: int, count: int, stride: int) -> bool:
    """Tell whether none of the members of a multi-point is empty."""
    x: Array = np.ndarray(count, np.float64, data, at + HEADER.size, (stride + HEADER.size,))
    return not np.isnan(x).any()
