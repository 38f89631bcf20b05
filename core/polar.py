"""The nonzonal polar grids."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from numpy.typing import ArrayLike

from .ellipsoid import Ellipsoid
from .errors import GaussKruegerError
from .grid import GaussKrueger
from .numerics.arrays import Results, as_floats
from .translation import tr


@dataclass(frozen=True)
class PolarGaussKrueger:
    """Gauss-Krüger with its origin at the "north" or "south" `pole`, after Li, Bian et al. (2016).

    The paper draws the Antarctic as a mirror image, by negating the latitude. `mirrored` gives
    that view, whose second coordinate is the negated northing. Scale and convergence are those
    of the unmirrored grid.

    >>> from gauss_krueger.core import WGS84
    >>> PolarGaussKrueger(WGS84, "south").inverse(0, 0)
    (0.0, -90.0)
    """

    ellipsoid: Ellipsoid
    pole: str = "north"
    central_meridian: float = 0
    scale: float = 1
    mirrored: bool = False

    def __post_init__(self) -> None:
        if self.pole not in ("north", "south"):
            raise GaussKruegerError(
                tr("The pole is {value!r}. Choose 'north' or 'south'.", value=self.pole)
            )
        if self.mirrored and self.pole == "north":
            raise GaussKruegerError(
                tr(
                    "Only the Antarctic has a mirrored view. Choose the south pole, or no "
                    "mirroring."
                )
            )
        _ = self.grid  # checks the other parameters

    @cached_property
    def grid(self) -> GaussKrueger:
        """The same mapping, unmirrored, as a general grid."""
        origin = 90 if self.pole == "north" else -90
        return GaussKrueger(
            self.ellipsoid, self.central_meridian, self.scale, 0, 0, origin, method="polar"
        )

    def forward(self, lon: ArrayLike, lat: ArrayLike) -> Results:
        """Return easting and northing in metres from the pole."""
        easting, northing = self.grid.forward(lon, lat)
        return easting, -northing if self.mirrored else northing

    def inverse(self, easting: ArrayLike, northing: ArrayLike) -> Results:
        """Return longitude and latitude in degrees."""
        return self.grid.inverse(easting, -as_floats(northing) if self.mirrored else northing)

    def factors(self, lon: ArrayLike, lat: ArrayLike) -> Results:
        """Return point scale, and convergence in degrees."""
        return self.grid.factors(lon, lat)
