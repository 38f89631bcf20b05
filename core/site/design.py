"""Designs a low-distortion grid: one on which distances are those on the ground."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..ellipsoid import Ellipsoid
from ..errors import GaussKruegerError, within
from ..grid import GaussKrueger
from ..heights import ground_factor
from ..numerics.arrays import Array, wrap_longitude
from ..numerics.boxes import Box
from ..translation import tr
from ..zones import UTM, ZONE_STEP
from .places import columns_of, meridian_range, middle_of, wrapped

#: The search sees the site as at most this many blocks each way.
_BLOCKS = 96
_SCALE_DECIMALS = 6
#: Minutes of arc to which a meridian is rounded, coarsest first.
_MERIDIAN_STEPS = (60, 30, 15, 6, 3, 1)
#: A rounder meridian may add this share to the mean square, and (0.1 ppm)².
_ROUNDING_SHARE, _ROUNDING_SQUARE = 0.004, 1e-14
#: Coordinates keep this many metres from those of the standard grid.
_UNLIKE = 50_000
#: A site may reach this many metres from its middle.
LARGEST_RADIUS = 1_500_000


@dataclass(frozen=True, eq=False)
class GridDesign:
    """A grid with rounded parameters, and its distortion at each place in parts per million."""

    grid: GaussKrueger
    ppm: Array

    @property
    def rms_ppm(self) -> float:
        """The root mean square of the distortion, over the places that have one."""
        return float(np.sqrt(np.nanmean(self.ppm**2)))


def distortion_ppm(grid: GaussKrueger, lon: ArrayLike, lat: ArrayLike, height: ArrayLike) -> Any:
    """Return k·R/(R+h) − 1 in parts per million: how much longer the grid is than the ground.

    The height is in metres above the ellipsoid.
    """
    return (grid.factors(lon, lat)[0] * ground_factor(grid.ellipsoid, lat, height) - 1) * 1e6


def design_grid(
    ellipsoid: Ellipsoid,
    lon: ArrayLike,
    lat: ArrayLike,
    height: ArrayLike,
    central_meridian: float | None = None,
    unlike: GaussKrueger | None = None,
) -> GridDesign:
    """Return the grid with the least RMS of distortion at these places, which all count alike.

    Heights are metres above the ellipsoid; places with NaN are left out. A `central_meridian` is
    held. Coordinates come out positive, and far from those of `unlike`, or else of the UTM zone.
    """
    lon, lat, height = columns_of(lon, lat, height)
    factor = ground_factor(ellipsoid, lat, height)
    usable = np.isfinite(lon + factor) & (np.abs(lat) <= 90)
    if not usable.any():
        raise GaussKruegerError(
            tr("No place of the site has a height. Check that the heights cover it, in metres.")
        )
    site = _Blocks(ellipsoid, lon[usable], lat[usable], factor[usable])
    if central_meridian is None:
        meridian = site.round_meridian()
    else:
        meridian = within(tr("central meridian"), central_meridian, -360, 360)
        site.check_meridian(meridian)
    grid = GaussKrueger(ellipsoid, wrapped(meridian), site.fit(meridian, _SCALE_DECIMALS)[1])
    unlike = unlike or UTM.grid(ellipsoid, UTM.zone(*site.middle), south=site.middle[1] < 0)
    grid = _with_origin(grid, lon[usable], lat[usable], unlike)
    return GridDesign(grid, distortion_ppm(grid, lon, lat, height))


def site_grid(ellipsoid: Ellipsoid, lon: Array, lat: Array) -> GaussKrueger:
    """Return a grid with its origin in the middle of a site. One that is too large is refused."""
    meridian, origin = middle_of(lon, lat)
    grid = GaussKrueger(ellipsoid, meridian, latitude_of_origin=origin)
    if not np.hypot(*grid.forward(lon, lat)).max() <= LARGEST_RADIUS:
        raise GaussKruegerError(
            tr(
                "The site reaches more than {limit:,.0f} km from its middle, too far for a "
                "low-distortion grid. Select a part of it, and check the layer for strays.",
                limit=LARGEST_RADIUS / 1000,
            )
        )
    return grid


class _Blocks:
    """A site as the means of blocks of its places. The scale is as good as linear within one."""

    def __init__(self, ellipsoid: Ellipsoid, lon: Array, lat: Array, factor: Array) -> None:
        local = site_grid(ellipsoid, lon, lat)
        self.middle = local.central_meridian, local.latitude_of_origin
        self._grid = GaussKrueger(ellipsoid)
        x, y = local.forward(lon, lat)
        column, row = (((v - v.min()) / (np.ptp(v) + 1) * _BLOCKS).astype(int) for v in (x, y))
        block = row * _BLOCKS + column
        counts = np.bincount(block)
        used = counts > 0

        def mean(values: Array) -> Array:
            return np.asarray(np.bincount(block, values)[used] / counts[used])

        self._lon, self._lat = local.inverse(mean(x), mean(y))
        self._factor, self._weights = mean(factor), counts[used] / len(lon)
        #: The mean square that no grid can remove, from the heights within the blocks.
        self._roughness = max(float(np.var(factor) - self._variance(self._factor)), 0.0)

    def _variance(self, values: Array) -> float:
        return float(self._weights @ (values - self._weights @ values) ** 2)

    def fit(self, meridian: float, decimals: int = 15) -> tuple[float, float]:
        """Return the mean square of the distortion on a meridian, and the scale that gives it."""
        combined = self._grid.factors(self._lon - meridian, self._lat)[0] * self._factor
        scale = round(float(self._weights @ combined / (self._weights @ combined**2)), decimals)
        return float(self._weights @ (scale * combined - 1) ** 2) + self._roughness, scale

    def check_meridian(self, meridian: float) -> None:
        """Refuse a meridian that cannot have been meant."""
        lon, lat = self.middle
        furthest = meridian_range(lat)
        if abs(wrap_longitude(np.array(meridian - lon))) > furthest and abs(lat) < 80:
            raise GaussKruegerError(
                tr(
                    "The central meridian {meridian:g}° is far from the site, which lies at "
                    "{lon:.2f}°. Give one within {furthest:.0f}° of that; west is negative.",
                    meridian=meridian,
                    lon=lon,
                    furthest=math.floor(furthest),
                )
            )

    def round_meridian(self) -> float:
        """Return the roundest meridian that is as good as the best, once the scale is rounded."""
        best = self._best_meridian() * 60
        squares = {}
        for step in _MERIDIAN_STEPS:
            below = math.floor(best / step) * step
            for minutes in sorted((below, below + step), key=lambda each: abs(each - best)):
                squares[minutes] = self.fit(minutes / 60, _SCALE_DECIMALS)[0]
        # Against the finest step: a meridian is not moved away just to suit the scale's rounding.
        limit = squares[round(best)] * (1 + _ROUNDING_SHARE) + _ROUNDING_SQUARE
        return next(minutes for minutes, square in squares.items() if square <= limit) / 60

    def _best_meridian(self) -> float:
        """Narrow a scan down. Where it makes no difference, the meridian stays near the site."""
        lon, lat = self.middle
        side = np.geomspace(0.01, meridian_range(lat), 24)
        offsets = np.concatenate([-side[::-1], [0], side])
        while True:
            squares = [self.fit(lon + each)[0] + 1e-19 * each**2 for each in offsets.tolist()]
            at = int(np.argmin(squares))
            low, high = offsets[max(at - 1, 0)], offsets[min(at + 1, len(offsets) - 1)]
            if high - low < 0.002:
                return lon + float(offsets[at])
            offsets = np.linspace(low, high, 9)


def _with_origin(grid: GaussKrueger, lon: Array, lat: Array, unlike: GaussKrueger) -> GaussKrueger:
    """Choose round origins for which eastings, northings and those of `unlike` all differ."""
    grid = replace(grid, latitude_of_origin=math.floor(lat.min() * 4) / 4)
    own, other = (Box.around(*each.forward(lon, lat)) for each in (grid, unlike))
    step = 10_000 if max(own.width, own.height) < 50_000 else 100_000
    unnumbered = other.west // ZONE_STEP * ZONE_STEP
    taken = [(other.west, other.east), (other.west - unnumbered, other.east - unnumbered)]
    taken = [(low - _UNLIKE, high + _UNLIKE) for low, high in [*taken, (other.south, other.north)]]
    northing = _free_offset(own.south, own.north, step, taken)
    taken.append((own.south + northing - step, own.north + northing + step))
    easting = _free_offset(own.west, own.east, step, taken)
    return replace(grid, false_easting=easting, false_northing=northing)


def _free_offset(low: float, high: float, step: int, taken: list[tuple[float, float]]) -> int:
    """Return the least multiple of `step` that moves a range well above 0 and clear of others."""
    offset = max(math.ceil(1 - low / step), 0) * step
    while any(low + offset < end and start < high + offset for start, end in taken):
        offset += step
    return offset
