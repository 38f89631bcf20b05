"""Ellipsoids of revolution, and the named ones."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .errors import GaussKruegerError, finite, positive
from .numerics.arrays import as_floats
from .translation import tr

#: Saturn, the flattest planet, has 0.098.
MAX_FLATTENING = 0.1


@dataclass(frozen=True)
class Ellipsoid:
    """An oblate ellipsoid with semi-major axis `a` in metres and flattening `f` (0: a sphere).

    >>> round(Ellipsoid(6378137, 1 / 298.257222101).rectifying_radius, 5)
    6367449.14577
    """

    a: float
    f: float
    name: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "a", positive(tr("semi-major axis"), self.a))
        object.__setattr__(self, "f", finite(tr("flattening"), self.f))
        if not 0 <= self.f <= MAX_FLATTENING:
            message = tr(
                "The flattening is {f:.12g}. Give a number from 0 (a sphere) to {most}.",
                f=self.f,
                most=MAX_FLATTENING,
            )
            if self.f >= 10:
                message += " " + tr("For an inverse flattening, give 1 / {f:.12g}.", f=self.f)
            raise GaussKruegerError(message)

    @property
    def b(self) -> float:
        """The semi-minor axis in metres."""
        return self.a * (1 - self.f)

    @property
    def eccentricity_squared(self) -> float:
        """The square of the first eccentricity."""
        return self.f * (2 - self.f)

    @property
    def eccentricity(self) -> float:
        """The first eccentricity, e."""
        return math.sqrt(self.eccentricity_squared)

    @property
    def third_flattening(self) -> float:
        """n = (a - b) / (a + b), the small quantity of Krüger's series."""
        return self.f / (2 - self.f)

    @cached_property
    def rectifying_radius(self) -> float:
        """The radius in metres of the circle as long as a meridian ellipse (Deakin, eq. 18)."""
        # Summed in fractions: one rounding error here is 2 nm at the far side of the map.
        n = Fraction(self.f) / (2 - Fraction(self.f))
        total = binomial = Fraction(1)
        for k in range(1, 9):
            binomial *= (Fraction(3, 2) - k) / k
            total += (binomial * n**k) ** 2
        return float(Fraction(self.a) / (1 + n) * total)

    def radii_of_curvature(self, lat: ArrayLike) -> tuple[Any, Any]:
        """Return the radii in metres of the meridian and of the prime vertical (Deakin, eq. 8)."""
        w_squared = 1 - self.eccentricity_squared * np.sin(np.radians(as_floats(lat))) ** 2
        prime_vertical = self.a / np.sqrt(w_squared)
        return prime_vertical * (1 - self.eccentricity_squared) / w_squared, prime_vertical


# The defining constants are those of the EPSG registry, whose codes follow.
WGS84 = Ellipsoid(6378137, 1 / 298.257223563, "WGS 84")  # 7030
GRS80 = Ellipsoid(6378137, 1 / 298.257222101, "GRS 1980")  # 7019
CGCS2000 = Ellipsoid(6378137, 1 / 298.257222101, "CGCS2000")  # 1024
BESSEL1841 = Ellipsoid(6377397.155, 1 / 299.1528128, "Bessel 1841")  # 7004
KRASSOWSKY1940 = Ellipsoid(6378245, 1 / 298.3, "Krassowsky 1940")  # 7024
INTERNATIONAL1924 = Ellipsoid(6378388, 1 / 297, "International 1924")  # 7022
AIRY1830 = Ellipsoid(6377563.396, 1 / 299.3249646, "Airy 1830")  # 7001
CLARKE1866 = Ellipsoid(6378206.4, 1 - 6356583.8 / 6378206.4, "Clarke 1866")  # 7008
CLARKE1880 = Ellipsoid(6378249.145, 1 / 293.465, "Clarke 1880 (RGS)")  # 7012
IAG1975 = Ellipsoid(6378140, 1 / 298.257, "IAG 1975")  # 7049
PZ90 = Ellipsoid(6378136, 1 / 298.257839303, "PZ-90")  # 7054
GSK2011 = Ellipsoid(6378136.5, 1 / 298.2564151, "GSK-2011")  # 1025
SPHERE = Ellipsoid(6371007, 0, "GRS 1980 Authalic Sphere")  # 7048
