"""Site grids as oblique Mercator along a meridian: a rotated grid that every format can record."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..errors import GaussKruegerError
from ..latitudes import isometric_latitude, latitude_from_isometric
from ..numerics.arrays import Array, Pair, wrap_longitude
from ..translation import tr
from .rotated import RotatedGrid
from .tears import ParallelTear

#: The isometric latitude is infinite at a pole, so this latitude stands in: 0.1 µm from it.
_POLE = 90 - 1e-12


class _Sphere(NamedTuple):
    """Gauss's conformal sphere. Longitudes and isometric latitudes grow by `stretch` on it, and
    the latter are then moved by `shift`. The origin is at `latitude`, in radians."""

    radius: float
    stretch: float
    shift: float
    latitude: float


@dataclass(frozen=True)
class ObliqueGrid(RotatedGrid):
    """Hotine's oblique Mercator with an azimuth of 0 (EPSG method 9815).

    That is transverse Mercator of the sphere that fits the ellipsoid best at the origin. Over a
    site it agrees with a `RotatedGrid`, but not far away, so it has formulas of its own.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.method != "auto":
            raise GaussKruegerError(
                tr(
                    "The grid is an oblique Mercator, which the method {method} cannot work out. "
                    "Choose a transverse Mercator grid for that.",
                    method=self.method,
                )
            )

    @cached_property
    def _sphere(self) -> _Sphere:
        e2, origin = self.ellipsoid.eccentricity_squared, math.radians(self.latitude_of_origin)
        radius = math.sqrt(math.prod(self.ellipsoid.radii_of_curvature(self.latitude_of_origin)))
        stretch = math.sqrt(1 + e2 * math.cos(origin) ** 4 / (1 - e2))
        latitude = math.asin(math.sin(origin) / stretch)
        isometric = float(isometric_latitude(self.ellipsoid, self.latitude_of_origin))
        return _Sphere(
            radius, stretch, math.asinh(math.tan(latitude)) - stretch * isometric, latitude
        )

    @cached_property
    def tear(self) -> ParallelTear:
        """The far half of the sphere's equator, which is up to 0.4° from the ellipsoid's."""
        _, stretch, shift, _ = self._sphere
        equator = float(latitude_from_isometric(self.ellipsoid, -shift / stretch))
        return ParallelTear(self.central_meridian, 90 / stretch, equator)

    def _on_sphere(self, lon: Array, lat: Array) -> Pair:
        """Return the longitude from the meridian in radians, and the tangent of the latitude."""
        _, stretch, shift, _ = self._sphere
        isometric = isometric_latitude(self.ellipsoid, _off_pole(lat))
        lam = stretch * np.radians(wrap_longitude(lon - self.central_meridian))
        # A strip along the opposite meridian would cover other places, and come back as those.
        lam[(np.abs(lam) > math.pi) & (np.abs(lat) < 90)] = np.nan
        return lam, np.sinh(stretch * isometric + shift)

    def _forward(self, lon: Array, lat: Array) -> Pair:
        (lam, tangent), unit = self._on_sphere(lon, lat), self.scale * self._sphere.radius
        east = unit * np.arcsinh(np.sin(lam) / np.hypot(tangent, np.cos(lam)))
        north = unit * (np.arctan2(tangent, np.cos(lam)) - self._sphere.latitude)
        return self._turned(east + self.false_easting, north + self.false_northing, self.rotation)

    def _inverse(self, easting: Array, northing: Array) -> Pair:
        radius, stretch, shift, origin = self._sphere
        east, north = self.unrotated(easting, northing)
        across = np.sinh((east - self.false_easting) / (self.scale * radius))
        along = (north - self.false_northing) / (self.scale * radius) + origin
        along[np.abs(along) > math.pi] = np.nan
        isometric = np.arcsinh(np.sin(along) / np.hypot(across, np.cos(along)))
        lon = self.central_meridian + np.degrees(np.arctan2(across, np.cos(along))) / stretch
        lat = latitude_from_isometric(self.ellipsoid, (isometric - shift) / stretch)
        return wrap_longitude(lon), lat

    def _factors(self, lon: Array, lat: Array) -> Pair:
        (lam, tangent), phi = self._on_sphere(lon, lat), np.radians(_off_pole(lat))
        _, normal = self.ellipsoid.radii_of_curvature(lat)
        scale = self.scale * self._sphere.stretch * self._sphere.radius / (normal * np.cos(phi))
        convergence = np.arctan2(tangent / np.hypot(1, tangent) * np.sin(lam), np.cos(lam))
        return (
            scale / np.hypot(tangent, np.cos(lam)),
            wrap_longitude(np.degrees(convergence) + self.rotation),
        )


def _off_pole(lat: Array) -> Array:
    return np.where(np.abs(lat) == 90, np.sign(lat) * _POLE, lat)
