"""The route, backwards: from target coordinates to a column and row of the source raster."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from ..crs.frames import DegreeFrame, Frame, GridFrame
from ..crs.route import Route
from ..numerics.arrays import Array, Pair
from ..numerics.boxes import Box, lattice
from .unshift import unshifted

#: A point that PROJ brings back further away than this, in metres, is not on the map. Some
#: projections have only a rough inverse.
_ROUND_TRIP = 5000


class Placement(ABC):
    """How a raster lies in its CRS. Its first pixel reaches from 0 to 1 in column and row."""

    def __init__(self, columns: int, rows: int) -> None:
        self.columns, self.rows = columns, rows
        self.cells = Box(0, 0, columns, rows)

    @abstractmethod
    def to_map(self, column: Array, row: Array) -> Pair:
        """Return coordinates in the CRS."""

    @abstractmethod
    def to_pixels(self, x: Array, y: Array) -> Pair:
        """Return column and row."""

    @cached_property
    def box(self) -> Box:
        """The extent in the CRS."""
        return Box.around(*self.to_map(*lattice(self.cells, 9)))

    def holds(self, column: Array, row: Array) -> Array:
        """Tell which positions are on the raster."""
        across = (column >= 0) & (column <= self.columns)
        return np.asarray(across & (row >= 0) & (row <= self.rows))


class Lookup:
    """Finds the point of a raster that the route takes to given target coordinates."""

    def __init__(self, route: Route, placement: Placement) -> None:
        self.route, self.placement = route, placement
        self._period = _period(route.source)
        self._middle = (placement.box.west + placement.box.east) / 2

    def __call__(self, u: Array, v: Array) -> Pair:
        """Return column and row, which may lie beside the raster; NaN where there are none."""
        return self.from_degrees(*_to_degrees(self.route.target, u, v))

    def from_degrees(self, lon: Array, lat: Array) -> Pair:
        """Return column and row for positions on the target's datum."""
        if self.route.shift:
            lon, lat = unshifted(self.route.shift, lon, lat)
        x, y = self.route.source.from_degrees(lon, lat)
        if self._period:
            x = x - self._period * np.round((x - self._middle) / self._period)
        return self.placement.to_pixels(x, y)

    @cached_property
    def overhangs(self) -> bool:
        """Whether the raster reaches over the edge of its own map, as one of the world does."""
        return bool(self.is_off_the_map(*lattice(self.placement.cells, 33)).any())

    def is_off_the_map(self, column: Array, row: Array) -> Array:
        """Tell which positions in the raster show no point of the ellipsoid."""
        lon, lat = _to_degrees(self.route.source, *self.placement.to_map(column, row))
        return np.asarray(np.isnan(lon + lat))


def _to_degrees(frame: Frame, x: Array, y: Array) -> Pair:
    """Beside its map, PROJ may answer with a point that belongs elsewhere. That becomes NaN."""
    lon, lat = frame.to_degrees(x, y)
    if isinstance(frame, (GridFrame, DegreeFrame)):
        return lon, lat
    back_x, back_y = frame.from_degrees(lon, lat)
    right = np.hypot(back_x - x, back_y - y) * frame.metres < _ROUND_TRIP
    return np.where(right, lon, np.nan), np.where(right, lat, np.nan)


def _period(frame: Frame) -> float:
    """Return the width after which a map repeats, as degrees and cylinders do; or else 0."""
    if isinstance(frame, DegreeFrame):
        return 360 / frame.degrees
    if isinstance(frame, GridFrame) or frame.tear is None:
        return 0.0
    lat = np.array([-50.0, 0, 60])
    west, east = (
        frame.from_degrees(*frame.tear.lip(lat, lat, np.full(3, side), lat))[0] for side in (-1, 1)
    )
    widths = np.abs(east - west)
    return float(widths[0]) if np.ptp(widths) < 1e-3 else 0.0
