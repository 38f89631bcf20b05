"""Site grids: transverse Mercator, turned."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields

from ..errors import finite
from ..grid import GaussKrueger
from ..numerics.arrays import Array, Pair, wrap_longitude
from ..translation import tr


@dataclass(frozen=True)
class RotatedGrid(GaussKrueger):
    """A grid turned about its false origin, so that its north is `rotation` degrees clockwise.

    Any shift, rotation and change of scale of a transverse Mercator grid is one of these.

    >>> from gauss_krueger.core import WGS84
    >>> grid = RotatedGrid(WGS84, 15, rotation=30)
    >>> [round(value, 9) for value in grid.factors(15, 50)]
    [1.0, 30.0]
    """

    rotation: float = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "rotation", finite(tr("rotation"), self.rotation))

    @property
    def base(self) -> GaussKrueger:
        """The same grid without the rotation."""
        return GaussKrueger(
            **{each.name: getattr(self, each.name) for each in fields(GaussKrueger)}
        )

    def _turned(self, easting: Array, northing: Array, degrees: float) -> Pair:
        cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        x, y = easting - self.false_easting, northing - self.false_northing
        return cos * x - sin * y + self.false_easting, sin * x + cos * y + self.false_northing

    def unrotated(self, easting: Array, northing: Array) -> Pair:
        """Return the coordinates that points would have without the rotation."""
        return self._turned(easting, northing, -self.rotation)

    def _forward(self, lon: Array, lat: Array) -> Pair:
        return self._turned(*super()._forward(lon, lat), self.rotation)

    def _inverse(self, easting: Array, northing: Array) -> Pair:
        return super()._inverse(*self.unrotated(easting, northing))

    def _factors(self, lon: Array, lat: Array) -> Pair:
        scale, convergence = super()._factors(lon, lat)
        return scale, wrap_longitude(convergence + self.rotation)


def meridian_offset(grid: GaussKrueger, easting: Array, northing: Array) -> Array:
    """Return how many metres east of the central meridian points of a grid are."""
    if isinstance(grid, RotatedGrid):
        easting = grid.unrotated(easting, northing)[0]
    return easting - grid.false_easting
