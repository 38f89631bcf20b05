"""Frames of CRSs that are an affine image of a transverse Mercator grid."""

from __future__ import annotations

import math

import numpy as np

from ..grid import GaussKrueger
from ..numerics.arrays import Array, Pair
from .frames import Frame, GridFrame
from .rotated import RotatedGrid

#: Coefficients that agree to this share are those of a similarity: 0.01 mm across the Earth.
_CONFORMAL = 1e-12
_MIRRORED = str.maketrans("ns", "sn")


class AffineFrame(Frame):
    """Coordinates that are `matrix` @ (easting, northing, 1) of a grid, and not conformal."""

    def __init__(self, grid: GaussKrueger, matrix: Array, metres: float) -> None:
        self._base, self.metres = GridFrame(grid), metres
        self.tear = self._base.tear
        self._matrix, self._inverse = matrix, np.linalg.inv(matrix[:, :2])

    def to_degrees(self, x: Array, y: Array) -> Pair:
        x, y = x - self._matrix[0, 2], y - self._matrix[1, 2]
        (a, b), (c, d) = self._inverse
        with np.errstate(invalid="ignore"):
            return self._base.to_degrees(a * x + b * y, c * x + d * y)

    def from_degrees(self, lon: Array, lat: Array) -> Pair:
        east, north = self._base.from_degrees(lon, lat)
        x, y = (a * east + b * north + shift for a, b, shift in self._matrix)
        return x, y


def derived_frame(grid: GaussKrueger, matrix: Array, metres: float, axes: str) -> Frame:
    """Return the frame of coordinates that are `matrix` @ (easting, northing, 1) of a grid.

    If that keeps angles, it is a `GridFrame` whose grid has the true scale and convergence.
    """
    for directions in (axes, axes.translate(_MIRRORED)):
        east, north = GridFrame(grid, metres, directions).to_metres(*matrix)
        scale = math.hypot(east[0], north[0])
        if math.hypot(east[0] - north[1], east[1] + north[0]) <= _CONFORMAL * scale:
            origin = (grid.false_easting, grid.false_northing, 1)
            similar = RotatedGrid(
                grid.ellipsoid,
                grid.central_meridian,
                grid.scale * scale,
                float(east @ origin),
                float(north @ origin),
                grid.latitude_of_origin,
                rotation=math.degrees(math.atan2(north[0], east[0])),
            )
            return GridFrame(similar if similar.rotation else similar.base, metres, directions)
    return AffineFrame(grid, matrix, metres)
