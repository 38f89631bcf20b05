"""From the ground down to the ellipsoid."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .ellipsoid import (
    AIRY1830,
    BESSEL1841,
    CLARKE1866,
    CLARKE1880,
    GRS80,
    IAG1975,
    INTERNATIONAL1924,
    KRASSOWSKY1940,
    WGS84,
    Ellipsoid,
)
from .errors import GaussKruegerError
from .numerics.arrays import Array, as_floats
from .translation import tr, translatable

#: Anything further from the ellipsoid, in metres, is a NoData value or a wrong unit.
LOWEST, HIGHEST = -12_000, 100_000
#: What files have for “no height”, often without declaring it.
_PLACEHOLDERS = (-9999, -32767, -32768)
#: No geoid is further from its ellipsoid, in metres.
_GEOID_LIMIT = 500

#: The ellipsoids that site grids enlarge to the height of their ground.
_PARENTS = (
    GRS80,
    WGS84,
    KRASSOWSKY1940,
    IAG1975,
    CLARKE1866,
    CLARKE1880,
    BESSEL1841,
    INTERNATIONAL1924,
    AIRY1830,
)
#: Semi-major axes of ellipsoids that have the shape of a parent, but a datum of their own.
_LOOK_ALIKES = {
    "Airy Modified 1849": 6377340.189,
    "Bessel Namibia": 6377483.865,
    "Bessel Modified": 6377492.018,
    "Fischer 1968": 6378150,
    "Fischer Modified": 6378155,
    "Fischer 1960": 6378166,
    "WGS 60": 6378165,
    "NWL 9D": 6378145,
    "Helmert 1906": 6378200,
    "Hough 1960": 6378270,
    "Clarke 1880 (Benoit)": 6378300.789,
    "Clarke 1880 (international foot)": 6378306.37,
}


class HeightUnit(NamedTuple):
    """`metres` is negative for depths."""

    name: str
    metres: float


METRES = HeightUnit(translatable("metres"), 1.0)
FEET = HeightUnit(translatable("international feet"), 0.3048)
US_FEET = HeightUnit(translatable("US survey feet"), 1200 / 3937)
_SPELLINGS = {
    METRES: r"m|м|米|met(er|re|ro)[sn]?|метры?",
    FEET: r"(int(l|ernational)?)?(ft|foot|feet)(int(l|ernational)?)?",
    US_FEET: r"us(survey)?(ft|foot|feet)|(ft|foot|feet)us|survey(foot|feet)",
    HeightUnit(translatable("decimetres"), 0.1): r"dm|decimet(er|re)s?",
    HeightUnit(translatable("centimetres"), 0.01): r"cm|centimet(er|re)s?",
    HeightUnit(translatable("millimetres"), 0.001): r"mm|millimet(er|re)s?",
    HeightUnit(translatable("kilometres"), 1000.0): r"km|kilomet(er|re)s?",
}


def unit_named(text: str) -> HeightUnit | None:
    """Return the unit of a raster band's text, if it is one of length.

    >>> unit_named("Foot_US").name, unit_named("m a.s.l.").name, unit_named("K")
    ('US survey feet', 'metres', None)
    """
    letters = re.sub(r"[\W_]", "", text.casefold())
    letters = re.sub(r"(above.*|am?sl|msl|ün?hn|ünn|nav?d\d*|ngvd\d*|nap)$", "", letters)
    return next((u for u, pattern in _SPELLINGS.items() if re.fullmatch(pattern, letters)), None)


def unit_of_size(metres: float, name: str) -> HeightUnit:
    """Return the unit of so many metres; with this `name` if it is none of the usual ones."""
    usual = (unit for unit in _SPELLINGS if abs(unit.metres / abs(metres) - 1) < 1e-9)
    return HeightUnit(next(usual, HeightUnit(name, metres)).name, metres)


def without_placeholders(stored: Array) -> Array:
    """Return heights as they are stored, with NaN for the numbers that stand for none."""
    return np.where(np.isin(stored, _PLACEHOLDERS), np.nan, stored)


def check_geoid(separation: ArrayLike) -> None:
    """Refuse a geoid raster's values, in metres, if they must be those of something else."""
    metres = np.ravel(separation)
    if (beyond := metres[np.abs(metres) > _GEOID_LIMIT]).size:
        raise GaussKruegerError(
            tr(
                "The geoid raster has the value {value:g} m, which no geoid has. Choose a "
                "raster of geoid heights, and check its NoData.",
                value=beyond[0],
            )
        )


def elevation_factor(ellipsoid: Ellipsoid, lat: ArrayLike, height: ArrayLike) -> Any:
    """Return R / (R + h) for an ellipsoidal height in metres; R is the Gaussian mean radius.

    Times the point scale it gives the combined factor: grid distance over ground distance.
    It is NaN for a height below -12 km or above 100 km.
    """
    radius, metres = _mean_radius(ellipsoid, lat), as_floats(height)
    factor = radius / (radius + np.where((metres >= LOWEST) & (metres <= HIGHEST), metres, np.nan))
    return factor if factor.shape else float(factor)


def ground_factor(ellipsoid: Ellipsoid, lat: ArrayLike, height: ArrayLike) -> Any:
    """Like `elevation_factor`, for a CRS's ellipsoid, which may be a raised one.

    Heights are never measured from such an ellipsoid, but from the one that it was raised from.
    """
    parent = raised_from(ellipsoid)
    if parent is None:
        return elevation_factor(ellipsoid, lat, height)
    enlargement = _mean_radius(ellipsoid, lat) / _mean_radius(parent, lat)
    return elevation_factor(parent, lat, height) * enlargement


@lru_cache(maxsize=64)
def raised_from(ellipsoid: Ellipsoid) -> Ellipsoid | None:
    """Return the ellipsoid of which this one is an enlargement to a site's height, if it is one.

    Surveyors add the height to the semi-major axis and keep the flattening, or add it to both axes.

    >>> raised_from(Ellipsoid(6379137, 1 / 298.257222101)).name, raised_from(WGS84)
    ('GRS 1980', None)
    """

    def misfit(parent: Ellipsoid) -> float:
        same_shape = ellipsoid.a * (ellipsoid.f - parent.f)
        same_rise = (ellipsoid.a - parent.a) - (ellipsoid.b - parent.b)
        return min(abs(same_shape), abs(same_rise))

    parent = min(_PARENTS, key=misfit)
    rise = ellipsoid.a - parent.a
    if misfit(parent) > 0.1 or abs(rise) < 6 or not -600 < rise < 9000:
        return None
    return None if any(abs(ellipsoid.a - a) < 0.01 for a in _LOOK_ALIKES.values()) else parent


def _mean_radius(ellipsoid: Ellipsoid, lat: ArrayLike) -> Any:
    meridian, prime_vertical = ellipsoid.radii_of_curvature(lat)
    return np.sqrt(meridian * prime_vertical)
