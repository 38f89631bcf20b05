"""The boundaries and central meridians of a zone system, in longitude and latitude."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.boxes import Box
from ..zones import UTM_EXCEPTIONS, ZoneSystem

#: Every boundary and central meridian falls on a multiple of 1.5°.
_EDGES = np.arange(-180, 181, 1.5)


class ZoneLine(NamedTuple):
    """A line along a flat `box`. A boundary has the `zone` east or north of it."""

    kind: str
    zone: int
    box: Box


def _table(system: ZoneSystem) -> tuple[list[float], Array]:
    """Return the latitudes where the pattern changes, and the zone of each cell between them."""
    bands = [-90.0, 90.0]
    if system.is_utm:
        bands = sorted({-80.0, *(float(lat) for row in UTM_EXCEPTIONS for lat in row[3:])})
    return bands, system.zone(_EDGES[:-1] + 0.75, np.array(bands[:-1])[:, None] + 1)


def _runs(values: Array, edges: Array | list[float]) -> Iterator[tuple[int, float, float]]:
    """Yield each run of one value other than 0, with the edges it lies between."""
    at = 0
    for value, run in groupby(values.tolist()):
        start, at = at, at + len(list(run))
        if value:
            yield value, float(edges[start]), float(edges[at])


def zone_lines(system: ZoneSystem) -> Iterator[ZoneLine]:
    """Yield the boundaries and the central meridians."""
    bands, zones = _table(system)
    for column, lon in enumerate(_EDGES[:-1].tolist()):
        east, west = zones[:, column], zones[:, column - 1]
        for zone, south, north in _runs(np.where(east != west, east, 0), bands):
            yield ZoneLine("boundary", zone, Box(lon, south, lon, north))
        own = system.zone(lon, 0)
        if (system.central_meridian(own) - lon) % 360 == 0:
            for zone, south, north in _runs(np.where((east == own) | (west == own), own, 0), bands):
                yield ZoneLine("central meridian", zone, Box(lon, south, lon, north))
    for lat, below, above in zip(bands[1:], zones, zones[1:]):
        for zone, start, end in _runs(np.where(above != below, above, 0), _EDGES):
            yield ZoneLine("boundary", zone, Box(start, lat, end, lat))


def zone_boxes(system: ZoneSystem) -> dict[int, list[Box]]:
    """Return the boxes that make up each zone."""
    bands, zones = _table(system)
    boxes: dict[int, list[Box]] = {zone: [] for zone in range(1, system.count + 1)}
    for south, north, row in zip(bands, bands[1:], zones):
        for zone, west, east in _runs(row, _EDGES):
            boxes[zone].append(Box(west, south, east, north))
    return boxes
