"""Conformal mappings to a sphere, and the transverse Mercator projections of spheres."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .ellipsoid import Ellipsoid
from .errors import GaussKruegerError
from .grid import GaussKrueger, TransverseGrid
from .latitudes import conformal_latitude, latitude_from_conformal
from .methods.base import SPHERE_REACH, Method
from .methods.karney_krueger import KarneyKrueger
from .numerics.arrays import Array, Pair, PairFunction, Results, wrap_longitude
from .numerics.blocks import in_blocks
from .translation import tr


@lru_cache(maxsize=64)
def _without_series(ellipsoid: Ellipsoid) -> Method:
    method = KarneyKrueger(ellipsoid, order=0, reach=SPHERE_REACH)
    method.radius = ellipsoid.a
    return method


@dataclass(frozen=True)
class GaussSchreiber(TransverseGrid):
    """Transverse Mercator of the conformal sphere of radius a (Deakin, eqs. 46, 59 and 62).

    It is Gauss-Krüger without the last step, so scale varies along the central meridian.
    """

    @property
    def _method(self) -> Method:
        return _without_series(self.ellipsoid)


@dataclass(frozen=True)
class GaussLambert(GaussSchreiber):
    """Transverse Mercator of a sphere (Deakin, eqs. 39, 40 and 44)."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.ellipsoid.f:
            raise GaussKruegerError(
                tr(
                    "Gauss-Lambert maps a sphere, but the flattening is {f:.6g}. "
                    "Give Ellipsoid(radius, 0), or use GaussSchreiber or GaussKrueger.",
                    f=self.ellipsoid.f,
                )
            )


@dataclass(frozen=True)
class ConformalSphere:
    """The conformal mapping to the sphere of radius a that keeps every longitude."""

    ellipsoid: Ellipsoid

    @property
    def sphere(self) -> Ellipsoid:
        """The sphere mapped to."""
        return Ellipsoid(self.ellipsoid.a, 0)

    def forward(self, lon: ArrayLike, lat: ArrayLike) -> Results:
        """Return longitude and latitude on the sphere, in degrees."""
        return in_blocks(lambda x, y: _paired(x, conformal_latitude(self.ellipsoid, y)), lon, lat)

    def inverse(self, lon: ArrayLike, lat: ArrayLike) -> Results:
        """Return longitude and latitude on the ellipsoid, in degrees."""
        return in_blocks(
            lambda x, y: _paired(x, latitude_from_conformal(self.ellipsoid, y)), lon, lat
        )


def _paired(lon: Array, lat: Array) -> Pair:
    """Wrap the longitude, and let a NaN in either coordinate blank both."""
    return wrap_longitude(lon) + 0 * lat, lat + 0 * lon


@dataclass(frozen=True)
class LapaineSphere:
    """Lapaine's conformal mapping to the sphere on which the central meridian keeps its length.

    His u + iv (eq. 27) is Gauss-Krüger over the rectifying radius, and eq. 32 is the inverse of
    Gauss-Lambert. The tear along the equator carries over: `inverse` gives NaN inside it.
    """

    ellipsoid: Ellipsoid
    central_meridian: float = 0

    def __post_init__(self) -> None:
        _ = self.grid  # checks the parameters

    @cached_property
    def sphere(self) -> Ellipsoid:
        """The sphere mapped to. It has the rectifying radius."""
        return Ellipsoid(self.ellipsoid.rectifying_radius, 0)

    @cached_property
    def grid(self) -> GaussKrueger:
        """The projection that this mapping followed by Gauss-Lambert equals."""
        return GaussKrueger(self.ellipsoid, self.central_meridian)

    def forward(self, lon: ArrayLike, lat: ArrayLike) -> Results:
        """Return longitude and latitude on the sphere, in degrees."""
        return _through_plane(self.grid.forward, self._lambert.inverse, lon, lat)

    def inverse(self, lon: ArrayLike, lat: ArrayLike) -> Results:
        """Return longitude and latitude on the ellipsoid, in degrees."""
        return _through_plane(self._lambert.forward, self.grid.inverse, lon, lat)

    @cached_property
    def _lambert(self) -> GaussLambert:
        return GaussLambert(self.sphere, self.central_meridian)


def _through_plane(down: PairFunction, up: PairFunction, lon: ArrayLike, lat: ArrayLike) -> Results:
    def kernel(x: Array, y: Array) -> Pair:
        new_lon, new_lat = up(*down(x, y))
        return new_lon, np.copysign(new_lat, y)  # the plane forgets the sign of zero

    return in_blocks(kernel, lon, lat)
