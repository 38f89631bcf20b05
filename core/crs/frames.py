"""Frames: how the stored coordinates of a CRS relate to longitude and latitude."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from ..ellipsoid import Ellipsoid
from ..errors import GaussKruegerError
from ..grid import GaussKrueger
from ..numerics.arrays import Array, Pair, bounded, wrap_longitude
from ..translation import tr
from .oblique import ObliqueGrid
from .rotated import meridian_offset
from .tears import EquatorTear, MeridianTear, Tear

#: Wide enough for 0 to 360°, and for a whole turn that starts anywhere in that.
MAX_LONGITUDE = 720
#: Rounding in common data sets leaves the poles this many degrees out.
_POLE_SLACK = 1e-7


class Frame(ABC):
    """Longitudes are degrees from Greenwich. Both methods give NaN where they have no answer."""

    #: The size of a unit; for an angle, along the equator.
    metres: float
    tear: Tear | None = None

    @abstractmethod
    def to_degrees(self, x: Array, y: Array) -> Pair:
        """Return longitude and latitude."""

    @abstractmethod
    def from_degrees(self, lon: Array, lat: Array) -> Pair:
        """Return the stored coordinates."""


class PlainFrame(Frame):
    """Passes coordinates through, for a route on which nothing moves."""

    def __init__(self, metres: float) -> None:
        self.metres = metres

    def to_degrees(self, x: Array, y: Array) -> Pair:
        return x, y

    def from_degrees(self, lon: Array, lat: Array) -> Pair:
        return lon, lat


class DegreeFrame(Frame):
    """Longitude from `prime_meridian` and latitude, in units of `degrees` each.

    The longitudes that it gives are within 180° of `centre`.
    """

    def __init__(
        self, ellipsoid: Ellipsoid, prime_meridian: float = 0, degrees: float = 1, centre: float = 0
    ) -> None:
        self.prime_meridian, self.degrees, self.centre = prime_meridian, degrees, centre
        self.metres = math.radians(degrees) * ellipsoid.a
        self.tear = MeridianTear(prime_meridian + centre)

    def to_degrees(self, x: Array, y: Array) -> Pair:
        lon, lat = (x, y) if self.degrees == 1 else (x * self.degrees, y * self.degrees)
        if lon.size and not (bounded(lon, MAX_LONGITUDE) and bounded(lat, 90)):
            good = (np.abs(lon) <= MAX_LONGITUDE) & (np.abs(lat) <= 90 + _POLE_SLACK)
            lon, lat = np.where(good, lon, np.nan), np.where(good, np.clip(lat, -90, 90), np.nan)
        return (lon + self.prime_meridian if self.prime_meridian else lon), lat

    def from_degrees(self, lon: Array, lat: Array) -> Pair:
        lon = lon - (self.prime_meridian + self.centre)
        if lon.size and not bounded(lon, 180):
            # Subtracting the prime meridian must not round a lip over to the other side.
            at_lip = np.abs(lon) < 180 + 1e-12
            lon = np.where(at_lip, np.clip(lon, -180, 180), wrap_longitude(lon))
        if self.centre:
            lon += self.centre
        return lon / self.degrees, lat / self.degrees


def is_compass(axes: str) -> bool:
    """Tell whether one of two axes points east or west, and the other north or south."""
    return sorted(axis in "ns" for axis in axes if axis in "ewns") == [False, True]


class GridFrame(Frame):
    """A grid in units of `metres`, with `axes` that point to two of e, w, n and s."""

    def __init__(self, grid: GaussKrueger, metres: float = 1, axes: str = "en") -> None:
        if not is_compass(axes):
            raise GaussKruegerError(
                tr(
                    "The axes of the CRS do not point east or west and north or south. "
                    "Choose a CRS whose axes do."
                )
            )
        self.is_swapped = axes[0] in "ns"
        across, along = (axes[1], axes[0]) if self.is_swapped else (axes[0], axes[1])
        self.grid, self.metres, self.axes = grid, metres, axes
        self._east = metres if across == "e" else -metres
        self._north = metres if along == "n" else -metres
        equator = EquatorTear(grid.central_meridian, grid.branch_longitude)
        self.tear = grid.tear if isinstance(grid, ObliqueGrid) else equator

    def with_method(self, method: str) -> GridFrame:
        """Return the same frame, worked out by another method."""
        return GridFrame(replace(self.grid, method=method), self.metres, self.axes)

    def to_metres(self, x: Array, y: Array) -> Pair:
        """Return easting and northing in metres."""
        if self.is_swapped:
            x, y = y, x
        return (x, y) if self._east == self._north == 1 else (x * self._east, y * self._north)

    def from_metres(self, easting: Array, northing: Array) -> Pair:
        """Return the stored coordinates."""
        if not self._east == self._north == 1:
            easting, northing = easting / self._east, northing / self._north
        return (northing, easting) if self.is_swapped else (easting, northing)

    def meridian_offset(self, x: Array, y: Array) -> Array:
        """Return how many metres east of the central meridian stored coordinates are."""
        return meridian_offset(self.grid, *self.to_metres(x, y))

    def to_degrees(self, x: Array, y: Array) -> Pair:
        return self.grid.inverse(*self.to_metres(x, y))

    def from_degrees(self, lon: Array, lat: Array) -> Pair:
        return self.from_metres(*self.grid.forward(lon, lat))
