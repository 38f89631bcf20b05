"""Scale and convergence of any projection, measured on the ellipsoid.

They come from differences of the projection itself. PROJ's own factors would be wrong where a
projection applies a sphere's formulas to an ellipsoid, as Web Mercator does.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..ellipsoid import Ellipsoid
from ..numerics.arrays import Array, Pair
from .frames import Frame, GridFrame

#: The turn of the ellipsoid's normal between samples, in radians: 640 m on the Earth.
_STEP = 1e-4
_TURNS = np.arange(-4, 5) * _STEP
#: Five samples and their weights for a derivative: around the point, ahead of it and behind it.
_STENCILS = (
    (slice(2, 7), np.array([1, -8, 0, 8, -1]) / 12),
    (slice(4, 9), np.array([-25, 48, -36, 16, -3]) / 12),
    (slice(0, 5), np.array([3, -16, 36, -48, 25]) / 12),
)
#: A fourth difference above this share of the first means a tear or a singular point.
_ROUGH = 1e-4
#: Scales that differ by less than this share are one, within PROJ's own approximations.
_SAME = 2e-8
_DIRECTIONS = {"e": 1, "n": 1j, "w": -1, "s": -1j}


class Distortion(NamedTuple):
    """Scales along the meridian and the parallel, and the least and greatest in any direction.

    `convergence` is the angle on the map from the meridian clockwise to grid north, in degrees.
    """

    meridian: float
    parallel: float
    least: float
    greatest: float
    convergence: float

    @property
    def is_conformal(self) -> bool:
        """Whether the scale is the same in every direction."""
        return self.greatest - self.least <= _SAME * self.greatest

    @property
    def ppm(self) -> float:
        """The largest departure of the scale from 1, in parts per million, without its sign."""
        return max(abs(self.least - 1), abs(self.greatest - 1)) * 1e6


def distortion_at(
    frame: Frame, ellipsoid: Ellipsoid, lon: float, lat: float, axes: str = "en"
) -> Distortion:
    """Return the distortion at a position; all NaN where the map has none.

    `axes` are the directions, out of e, w, n and s, in which the frame's coordinates grow.
    """
    if isinstance(frame, GridFrame):
        scale, convergence = frame.grid.factors(lon, lat)
        return Distortion(scale, scale, scale, scale, convergence)
    x, y = frame.from_degrees(*_cross(lon, lat))
    images = (x * _DIRECTIONS[axes[0]] + y * _DIRECTIONS[axes[1]]) * frame.metres
    northwards, eastwards = images.reshape(2, -1)
    meridian_radius, prime_vertical = map(float, ellipsoid.radii_of_curvature(lat))
    north = _derivative(northwards) / meridian_radius
    east = _derivative(eastwards) / prime_vertical
    if math.isnan(abs(north + east)):
        return Distortion(*[math.nan] * 5)
    # The sum and the difference of the semi-axes of Tissot's ellipse.
    total, difference = abs(north + 1j * east), abs(north - 1j * east)
    least, greatest = abs(total - difference) / 2, (total + difference) / 2
    convergence = math.degrees(math.atan2(-north.real, north.imag))
    return Distortion(abs(north), abs(east), least, greatest, convergence)


def _cross(lon: float, lat: float) -> Pair:
    """Return positions on a line northwards and on one eastwards. Both may pass over a pole."""
    along = lat + np.degrees(_TURNS)
    is_over = np.abs(along) > 90
    north_lon = np.where(is_over, lon + 180, lon)
    north_lat = np.where(is_over, np.copysign(180, along) - along, along)
    sideways = np.sin(_TURNS)
    outwards = np.cos(_TURNS) * math.cos(math.radians(lat))
    upwards = np.cos(_TURNS) * math.sin(math.radians(lat))
    east_lon = lon + np.degrees(np.arctan2(sideways, outwards))
    east_lat = np.degrees(np.arctan2(upwards, np.hypot(sideways, outwards)))
    return np.concatenate((north_lon, east_lon)), np.concatenate((north_lat, east_lat))


def _derivative(images: Array) -> complex:
    """Differentiate at the middle sample, from one side only if the map ends on the other."""
    for part, weights in _STENCILS:
        samples = images[part] - images[4]
        slope = complex(samples @ weights)
        if abs(np.diff(samples, 4)[0]) < _ROUGH * abs(slope):
            return slope / _STEP
    return complex(math.nan, math.nan)
