"""Decodes a batch of well-known binary into columns, and encodes it again."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from functools import cache

import numpy as np

from ..numerics.arrays import Array, offsets_of, ranges
from .columns import Geometries, Join, Ring
from .wkb import COUNT, HEADER, RINGED, SEQUENCES, Kind, parse_type

_START = struct.Struct("<BII")
_VERTICES, _RINGS, _MEMBERS = range(3)
_SHELL, _HOLE = int(Ring.SHELL), int(Ring.HOLE)  # an enum's members are slow to look up
_POINTS = (Kind.POINT, Kind.MULTI_POINT)
_MESHES = (Kind.TRIANGLE, Kind.TIN, Kind.POLYHEDRON)
#: For a geometry of one path: the bytes before its vertices, its `Join` and its `Ring`.
_SINGLE_PATHS = {
    Kind.POINT: (5, Join.NONE, Ring.NONE),
    Kind.LINE: (9, Join.STRAIGHT, Ring.NONE),
    Kind.POLYGON: (13, Join.STRAIGHT, Ring.SHELL),
    Kind.MULTI_POINT: (14, Join.NONE, Ring.NONE),
    Kind.MULTI_LINE: (18, Join.STRAIGHT, Ring.NONE),
    Kind.MULTI_POLYGON: (22, Join.STRAIGHT, Ring.SHELL),
}


def decode(wkbs: list[bytes]) -> Geometries:
    """Return geometries as columns. No bytes stand for a null geometry."""
    data, bounds = b"".join(wkbs), offsets_of(list(map(len, wkbs)))
    table = _single_paths(data, bounds)
    is_other = np.diff(bounds) > 0
    is_other[table[0]] = False
    paths: list[int] = []
    for owner in np.flatnonzero(is_other).tolist():
        if _scan(wkbs[owner], 0, paths, owner, 0, False) != len(wkbs[owner]):
            raise ValueError("The well-known binary is not as long as its counts say.")
    if paths:
        table = np.hstack((table, np.array(paths, np.intp).reshape(-1, 8).T))
        table = table.take(np.argsort(table[0], kind="stable"), 1)
    owner, join, ring, first, counts, strides, has_z, has_m = table
    places = _places(first + bounds[owner], counts, strides)
    xy = _at_every_byte(data, "<c16")[places]
    zm = np.full((2 if has_z.any() or has_m.any() else 0, len(places)), np.nan)
    for row, (vertices, shift) in zip(zm, _zm_places(counts, has_z, has_m)):
        row[vertices] = _at_every_byte(data, "<f8")[places[vertices] + shift]
    x, y = xy.real.copy(), xy.imag.copy()
    return Geometries(x, y, zm, offsets_of(counts), owner, join, ring, wkbs, table[3:])


def encode(geometries: Geometries) -> list[bytes]:
    """Return the well-known binary. Lines and rings may have gained vertices since `decode`."""
    first, decoded_counts, strides, has_z, has_m = geometries.layout
    data, bounds = bytearray().join(geometries.wkbs), offsets_of(list(map(len, geometries.wkbs)))
    first, counts = first + bounds[geometries.owner], geometries.counts
    growth = (counts - decoded_counts) * strides
    if (grown := np.flatnonzero(growth)).size:
        _at_every_byte(data, "<u4")[first[grown] - COUNT.size] = counts[grown]
        data, shifts = _with_room(data, first[grown], growth[grown]), offsets_of(growth)
        first, bounds = first + shifts[:-1], bounds + shifts[geometries.path_offsets]
    places = _places(first, counts, strides)
    xy = np.empty(len(places), "<c16")
    xy.real, xy.imag = geometries.x, geometries.y
    _at_every_byte(data, "<c16")[places] = xy
    for row, (vertices, shift) in zip(geometries.zm, _zm_places(counts, has_z, has_m)):
        _at_every_byte(data, "<f8")[places[vertices] + shift] = row[vertices]
    whole, ends = bytes(data), bounds.tolist()
    return [whole[start:end] for start, end in zip(ends, ends[1:])]


def _at_every_byte(data: bytes | bytearray, dtype: str) -> Array:
    """Return a view in which a number starts at every byte: well-known binary aligns nothing."""
    count = max(len(data) - np.dtype(dtype).itemsize + 1, 0)
    return np.ndarray(count, dtype, data, strides=(1,))


def _places(first: Array, counts: Array, strides: Array) -> Array:
    """Return the first byte of each vertex."""
    are_alike = strides.size and (strides == strides[0]).all()
    return ranges(first, counts, int(strides[0]) if are_alike else strides)


def _zm_places(counts: Array, has_z: Array, has_m: Array) -> Iterator[tuple[Array, Array]]:
    """Yield for Z, and then for M, the vertices that have it and its byte within each."""
    for present, shift in ((has_z, np.full(len(counts), 16)), (has_m, 16 + 8 * has_z)):
        yield np.flatnonzero(np.repeat(present, counts)), np.repeat(shift, counts * present)


def _with_room(data: bytearray, places: Array, sizes: Array) -> bytearray:
    pieces, done = [], 0
    for place, size in zip(places.tolist(), sizes.tolist()):
        pieces += [data[done:place], bytearray(size)]
        done = place
    return bytearray().join([*pieces, data[done:]])


def _single_paths(data: bytes, bounds: Array) -> Array:
    """Return the paths of the geometries that have just one, as most do, with a column for each."""
    sizes, words = np.diff(bounds), _at_every_byte(data, "<u4")
    filled = np.flatnonzero(sizes)
    codes, tables = words[bounds[filled] + 1], [np.empty((8, 0), np.intp)]
    for code in np.unique(codes).tolist():
        kind, has_z, has_m = parse_type(code)
        if kind not in _SINGLE_PATHS:
            continue
        (first, join, ring), stride = _SINGLE_PATHS[kind], 8 * (2 + has_z + has_m)
        owner = filled[(codes == code) & (sizes[filled] >= first + stride)]
        start = bounds[owner] + first
        if join == Join.NONE:  # an empty point is stored as NaN
            counts = np.isfinite(_at_every_byte(data, "<f8")[start]).astype(np.intp)
        else:
            counts = words[start - COUNT.size].astype(np.intp)
        is_single = sizes[owner] == first + counts * stride
        if kind != Kind.POINT and kind != Kind.LINE:
            is_single &= words[bounds[owner] + HEADER.size] == 1
        path = np.broadcast_arrays(owner, join, ring, first, counts, stride, has_z, has_m)
        tables.append(np.array(path, np.intp).compress(is_single, 1))
    table = np.hstack(tables)
    return table.take(np.argsort(table[0]), 1) if len(tables) > 2 else table


@cache
def _contents(code: int) -> tuple[Kind, int, int, tuple[int, int, int]]:
    """Return a type's kind, what it lists, its `Join`, and the last three rows of its layout."""
    kind, has_z, has_m = parse_type(code)
    lists = _VERTICES if kind in SEQUENCES else _RINGS if kind in RINGED else _MEMBERS
    join = Join.ARCS if kind == Kind.ARCS else Join.STRAIGHT
    return kind, lists, int(join), (8 * (2 + has_z + has_m), int(has_z), int(has_m))


def _scan(data: bytes, at: int, paths: list[int], owner: int, ring: int, in_mesh: bool) -> int:
    """Add the paths of the geometry that starts at a byte, and return the byte after it."""
    _, code, count = _START.unpack_from(data, at)
    kind, lists, join, vertex = _contents(code)
    if in_mesh or kind in _MESHES:
        in_mesh, join = True, 0
    if lists == _MEMBERS:
        return _scan_members(data, at, paths, owner, ring, in_mesh)
    at += HEADER.size if lists == _VERTICES else _START.size
    for number in range(1 if lists == _VERTICES else count):
        (length,) = COUNT.unpack_from(data, at)
        if lists == _RINGS and not in_mesh:
            ring = _HOLE if number else _SHELL
        if length:
            paths += (owner, join, ring, at + COUNT.size, length, *vertex)
        at += COUNT.size + length * vertex[0]
    return at


def _scan_members(
    data: bytes, at: int, paths: list[int], owner: int, ring: int, in_mesh: bool
) -> int:
    _, code, count = _START.unpack_from(data, at)
    kind, _, _, (stride, has_z, has_m) = _contents(code)
    if kind in _POINTS and not (kind == Kind.MULTI_POINT and count == 0):
        count, at = (1, at) if kind == Kind.POINT else (count, at + _START.size)
        step = HEADER.size + stride
        xy = np.ndarray((count, 2), "<f8", data, at + HEADER.size, (step, 8))
        is_empty = np.isnan(xy).all(axis=1)
        runs = (
            [(n, 1) for n in np.flatnonzero(~is_empty).tolist()] if is_empty.any() else [(0, count)]
        )
        for number, length in runs:
            paths += (owner, 0, 0, at + HEADER.size + number * step, length, step, has_z, has_m)
        return at + count * step
    at += _START.size
    is_surface = kind == Kind.CURVE_POLYGON
    for number in range(count):
        if is_surface:
            ring = _HOLE if number else _SHELL
        elif ring and number:
            ring = Ring.CONTINUED
        at = _scan(data, at, paths, owner, ring, in_mesh)
    return at
