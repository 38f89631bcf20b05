"""Grids: a projection method placed on a central meridian, scaled and shifted."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .ellipsoid import Ellipsoid
from .errors import GaussKruegerError, finite, positive, within
from .methods import METHODS, method_for
from .methods.base import EDGE_SLACK, HALF_PI, Method
from .numerics.arrays import Array, Pair, Results, bounded, wrap_longitude
from .numerics.blocks import in_blocks
from .translation import tr


@dataclass(frozen=True)
class TransverseGrid:
    """What all transverse Mercator projections share. Angles are degrees, lengths metres.

    A method maps the hemisphere around the central meridian. The other hemisphere is its mirror
    image in the line through the pole, so the map ends at the far side of the equator.
    """

    ellipsoid: Ellipsoid
    central_meridian: float = 0
    scale: float = 1
    false_easting: float = 0
    false_northing: float = 0
    latitude_of_origin: float = 0

    def __post_init__(self) -> None:
        if not isinstance(self.ellipsoid, Ellipsoid):
            raise GaussKruegerError(
                tr(
                    "The ellipsoid is {value!r}. Give an Ellipsoid, such as WGS84.",
                    value=self.ellipsoid,
                )
            )
        for name, value in (
            ("central_meridian", within(tr("central meridian"), self.central_meridian, -360, 360)),
            ("scale", positive(tr("scale"), self.scale)),
            ("false_easting", finite(tr("false easting"), self.false_easting)),
            ("false_northing", finite(tr("false northing"), self.false_northing)),
            (
                "latitude_of_origin",
                within(tr("latitude of origin"), self.latitude_of_origin, -90, 90),
            ),
        ):
            object.__setattr__(self, name, value)

    def forward(self, lon: ArrayLike, lat: ArrayLike) -> Results:
        """Return easting and northing.

        Where the map is torn, latitude 0.0 goes to the northern edge and -0.0 to the southern.
        """
        return in_blocks(self._forward, lon, lat)

    def inverse(self, easting: ArrayLike, northing: ArrayLike) -> Results:
        """Return longitude, within ±180°, and latitude; NaN where no point has that image."""
        return in_blocks(self._inverse, easting, northing)

    def factors(self, lon: ArrayLike, lat: ArrayLike) -> Results:
        """Return point scale, and the bearing of grid north clockwise from true north."""
        return in_blocks(self._factors, lon, lat)

    @property
    def _method(self) -> Method:
        raise NotImplementedError

    @cached_property
    def _unit(self) -> float:
        return self.scale * self._method.radius

    @cached_property
    def _equator(self) -> float:
        """The northing of the equator."""
        with np.errstate(all="ignore"):
            _, xi = self._method.forward(np.zeros(1), np.full(1, self.latitude_of_origin))
        return self.false_northing - float(xi[0]) * self._unit

    def _fold(self, lon: Array, lat: Array) -> tuple[Array, Array, Array | None]:
        """Return longitude difference within ±90°, latitude, and which points were mirrored."""
        lam = lon - self.central_meridian
        if not bounded(lat, 90):
            lat = np.where(np.abs(lat) <= 90, lat, np.nan)
            lam[np.isnan(lat)] = np.nan
        if bounded(lam, 90):
            return lam, lat, None
        if not bounded(lam, 180):
            # Wrapping the longitude first gives 180° and -180°, or 350° and -10°, the same bits.
            far = np.flatnonzero(~(np.abs(lam) <= 180))
            turns = np.round(lam[far] / 360) * 360
            lam[far] = wrap_longitude((lon[far] - turns) - self.central_meridian)
        back = np.flatnonzero(np.abs(lam) > 90)
        lam[back] = np.copysign(180.0, lam[back]) - lam[back]
        return lam, lat, back

    def _forward(self, lon: Array, lat: Array) -> Pair:
        lam, lat, back = self._fold(lon, lat)
        easting, northing = self._method.forward(lam, lat)
        if back is not None:
            northing[back] = np.copysign(math.pi, lat[back]) - northing[back]
        easting *= self._unit
        easting += self.false_easting
        northing *= self._unit
        northing += self._equator
        return easting, northing

    def _factors(self, lon: Array, lat: Array) -> Pair:
        lam, lat, back = self._fold(lon, lat)
        scale, convergence = self._method.factors(lam, lat)
        if back is not None:
            convergence[back] = np.copysign(180.0, lam[back] * lat[back]) - convergence[back]
        scale *= self.scale
        return scale, convergence

    def _inverse(self, easting: Array, northing: Array) -> Pair:
        eta = easting - self.false_easting
        eta /= self._unit
        xi = northing - self._equator
        xi /= self._unit
        if bounded(xi, HALF_PI):
            lon, lat = self._method.inverse(eta, xi)
        else:
            back = np.flatnonzero(~(np.abs(xi) <= HALF_PI))
            rest = math.pi - np.abs(xi[back])
            eta[back[~(rest >= -EDGE_SLACK)]] = np.nan
            # A point that rounding left beside the map's edge goes onto it.
            xi[back] = np.copysign(np.where(rest > 1e-15, rest, 0.0), xi[back])
            lon, lat = self._method.inverse(eta, xi)
            lon[back] = np.copysign(180.0, eta[back]) - lon[back]
        lon += self.central_meridian
        return (lon if bounded(lon, 180) else wrap_longitude(lon)), lat


@dataclass(frozen=True)
class GaussKrueger(TransverseGrid):
    """The Gauss-Krüger projection: conformal, with constant `scale` on the central meridian.

    `method` is one of `METHODS`. The default is right to nanometres on the whole ellipsoid; a
    method with a smaller domain gives NaN outside it.

    >>> grid = GaussKrueger(Ellipsoid(6378137, 1 / 298.257222101))
    >>> [round(value, 3) for value in grid.forward(30, 75)]
    [832650.961, 8543094.338]
    """

    method: str = "auto"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.method not in METHODS:
            raise GaussKruegerError(
                tr(
                    "The method is {value!r}. Choose one of: {names}.",
                    value=self.method,
                    names=", ".join(METHODS),
                )
            )
        method_for(self.method, self.ellipsoid)  # refuses an ellipsoid too flat for the method

    @property
    def branch_longitude(self) -> float:
        """Degrees from the central meridian beyond which the map is torn along the equator."""
        return 90 * (1 - self.ellipsoid.eccentricity)

    @property
    def _method(self) -> Method:
        return method_for(self.method, self.ellipsoid)
