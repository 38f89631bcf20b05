"""Well-known binary as QGIS writes it: little-endian, with ISO or 2.5D type codes."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cache

import numpy as np

from ..errors import GaussKruegerError
from ..numerics.arrays import Array
from ..translation import tr

HEADER = struct.Struct("<BI")
COUNT = struct.Struct("<I")


class Kind(IntEnum):
    """The geometry types, by their ISO 13249 codes."""

    POINT = 1
    LINE = 2
    POLYGON = 3
    MULTI_POINT = 4
    MULTI_LINE = 5
    MULTI_POLYGON = 6
    COLLECTION = 7
    ARCS = 8
    COMPOUND_CURVE = 9
    CURVE_POLYGON = 10
    MULTI_CURVE = 11
    MULTI_SURFACE = 12
    POLYHEDRON = 15
    TIN = 16
    TRIANGLE = 17


#: These list their rings as bare point sequences, with no header.
RINGED = (Kind.POLYGON, Kind.TRIANGLE)
SEQUENCES = (Kind.LINE, Kind.ARCS)


@cache
def parse_type(code: int) -> tuple[Kind, bool, bool]:
    """Return the kind of a type code, and whether it has Z and M."""
    family, kind = divmod(code & 0x7FFFFFFF, 1000)
    if family > 3 or kind not in set(Kind):
        raise GaussKruegerError(
            tr(
                "Geometry type {code} is not supported. Convert the layer to lines or polygons.",
                code=code,
            )
        )
    return Kind(kind), family in (1, 3) or code >= 0x80000000, family in (2, 3)


@dataclass
class Shape:
    """A geometry. Points, lines and arcs have `points`, one a row; the others have `parts`."""

    kind: Kind
    has_z: bool = False
    has_m: bool = False
    points: Array = field(default_factory=lambda: np.empty((0, 2)))
    parts: list[Shape] = field(default_factory=list)

    def of(self, kind: Kind, parts: list[Shape]) -> Shape:
        """Return a geometry of `parts`, with the dimensions of this one."""
        return Shape(kind, self.has_z, self.has_m, parts=parts)

    def line(self, points: Array) -> Shape:
        """Return a line, with the dimensions of this geometry."""
        return replace(self, kind=Kind.LINE, points=points, parts=[])

    def leaves(self) -> Iterator[Shape]:
        """Yield the points, lines, rings and arcs that have vertices."""
        if len(self.points):
            yield self
        for part in self.parts:
            yield from part.leaves()

    def wkb(self) -> bytes:
        """Return the well-known binary."""
        header = HEADER.pack(1, self.kind + 1000 * self.has_z + 2000 * self.has_m)
        if self.kind == Kind.POINT:
            blank = np.full(2 + self.has_z + self.has_m, np.nan)
            return header + (self.points if len(self.points) else blank).tobytes()
        if self.kind in SEQUENCES:
            return header + COUNT.pack(len(self.points)) + self.points.tobytes()
        skip = HEADER.size if self.kind in RINGED else 0
        return b"".join(
            [header, COUNT.pack(len(self.parts)), *(p.wkb()[skip:] for p in self.parts)]
        )


def read(wkb: bytes) -> Shape:
    """Return the geometry, with points that may be written to."""
    return _read(bytearray(wkb), 0)[0]


def _read(data: bytearray, at: int, ring_of: Shape | None = None) -> tuple[Shape, int]:
    if ring_of:
        shape = ring_of.of(Kind.LINE, [])
    else:
        shape = Shape(*parse_type(HEADER.unpack_from(data, at)[1]))
        at += HEADER.size
    count = 1
    if shape.kind != Kind.POINT:
        (count,) = COUNT.unpack_from(data, at)
        at += COUNT.size
    if shape.kind == Kind.POINT or shape.kind in SEQUENCES:
        width = 2 + shape.has_z + shape.has_m
        points = np.frombuffer(data, "<f8", count * width, at).reshape(count, width)
        empty = shape.kind == Kind.POINT and np.isnan(points[0, :2]).all()
        shape.points = points[:0] if empty else points
        return shape, at + points.nbytes
    for _ in range(count):
        part, at = _read(data, at, shape if shape.kind in RINGED else None)
        shape.parts.append(part)
    return shape, at
