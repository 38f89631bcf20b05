"""Tears: the lines on the ellipsoid along which a map is cut open.

Each is part of a circle. A point on it has two images, one on either lip.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Array, Pair, wrap_longitude

#: A point within this many degrees (a micrometre) of a tear is on it.
SNAP = 1e-11
_INSET = 1e-9


class Tear(ABC):
    """Arguments and results are longitudes from Greenwich and latitudes, in degrees."""

    @abstractmethod
    def offset(self, lon: Array, lat: Array) -> Array:
        """Return the signed distance from the circle; near it, in degrees."""

    @abstractmethod
    def is_torn(self, lon: Array, lat: Array, margin: Array | float = 0.0) -> Array:
        """Tell which points are abreast of the torn part, give or take a `margin` of longitude."""

    @abstractmethod
    def near(self, lon: Array, lat: Array) -> Array:
        """Return the indices of at least those points that are within a degree of the tear."""

    @abstractmethod
    def lip(self, lon: Array, lat: Array, side: Array, from_lon: Array) -> Pair:
        """Move points of the tear to the lip whose offset has the sign of `side`.

        A pole belongs to the meridian `from_lon` that leads to it.
        """

    @abstractmethod
    def outline(self) -> list[Pair]:
        """Return the edge of the map as lines that are straight in longitude and latitude."""

    @property
    @abstractmethod
    def anchor(self) -> tuple[float, float]:
        """A point beside the tear. A ring that does not cross the tear holds both or neither."""


@dataclass(frozen=True)
class EquatorTear(Tear):
    """The equator, further than `branch` degrees from the central meridian."""

    central_meridian: float
    branch: float

    def offset(self, lon: Array, lat: Array) -> Array:
        return lat

    def is_torn(self, lon: Array, lat: Array, margin: Array | float = 0.0) -> Array:
        return np.asarray(
            np.abs(wrap_longitude(lon - self.central_meridian)) > self.branch - margin
        )

    def near(self, lon: Array, lat: Array) -> Array:
        close = np.flatnonzero(np.abs(lat) < 1)
        return close[self.is_torn(lon[close], lat[close], 1.0)]

    def lip(self, lon: Array, lat: Array, side: Array, from_lon: Array) -> Pair:
        return lon, np.copysign(0.0, side)

    def outline(self) -> list[Pair]:
        # On a sphere the lips never meet: they run off to infinity at 90°.
        start, widest = (self.branch, 90) if self.branch < 90 else (90 + 1e-7, 91)
        lon = self.central_meridian + np.array([start, widest, 180, 360 - widest, 360 - start])
        return [(lon, np.full(5, lat)) for lat in (1e-300, -1e-300)]

    @property
    def anchor(self) -> tuple[float, float]:
        return self.central_meridian + 179.9, 1e-6


@dataclass(frozen=True)
class ParallelTear(EquatorTear):
    """The equator of an auxiliary sphere, which is the parallel at `latitude` on the ellipsoid.

    The map runs off to infinity at `branch`, and ends at twice that. The lips stand `_INSET`
    degrees beside the tear.
    """

    latitude: float

    def offset(self, lon: Array, lat: Array) -> Array:
        return lat - self.latitude

    def near(self, lon: Array, lat: Array) -> Array:
        return super().near(lon, lat - self.latitude)

    def lip(self, lon: Array, lat: Array, side: Array, from_lon: Array) -> Pair:
        return lon, self.latitude + np.copysign(_INSET, side)

    def outline(self) -> list[Pair]:
        lon = np.array([self.branch + 1e-7, 91, 2 * self.branch - SNAP])
        return [
            (self.central_meridian + side * lon, np.full(3, self.latitude + inset))
            for side in (-1, 1)
            for inset in (-_INSET, _INSET)
        ]

    @property
    def anchor(self) -> tuple[float, float]:
        return self.central_meridian + 170, self.latitude + 1e-6


@dataclass(frozen=True)
class MeridianTear(Tear):
    """The meridian opposite `centre`, and the poles.

    The lips stand `inset` degrees inside it, for projections that would confuse them otherwise.
    """

    centre: float
    inset: float = 0.0

    def offset(self, lon: Array, lat: Array) -> Array:
        sine = np.sin(np.radians(lon - self.centre)) * np.cos(np.radians(lat))
        return np.asarray(np.degrees(sine))

    def is_torn(self, lon: Array, lat: Array, margin: Array | float = 0.0) -> Array:
        behind = np.abs(wrap_longitude(lon - self.centre)) > 90 - margin
        return np.asarray(behind | (np.abs(lat) > 90 - SNAP))

    def near(self, lon: Array, lat: Array) -> Array:
        return np.flatnonzero((np.abs(np.abs(lon - self.centre) - 180) < 60) | (np.abs(lat) > 88))

    def lip(self, lon: Array, lat: Array, side: Array, from_lon: Array) -> Pair:
        pole = np.abs(lat) > 90 - SNAP
        edge = self.centre + np.copysign(180 - self.inset, side)
        return np.where(pole, from_lon, edge), np.where(pole, np.copysign(90.0, lat), lat)

    def outline(self) -> list[Pair]:
        lon = self.centre + np.array([-1.0, 0, 1]) * (180 - self.inset)
        lat = np.array([-90.0, 0, 90])
        sides = [(np.full(3, edge), lat) for edge in lon[::2]]
        return sides + [(lon, np.full(3, pole)) for pole in lat[::2]]

    @property
    def anchor(self) -> tuple[float, float]:
        return self.centre + 180 - 1e-6, 45.0
