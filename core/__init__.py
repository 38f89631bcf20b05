"""Gauss-Krüger mathematics on numpy arrays. Nothing here needs QGIS.

The names below are the public API. Sub-modules may change from one release to the next.
"""

from .ellipsoid import (
    AIRY1830,
    BESSEL1841,
    CGCS2000,
    CLARKE1866,
    CLARKE1880,
    GRS80,
    GSK2011,
    IAG1975,
    INTERNATIONAL1924,
    KRASSOWSKY1940,
    MAX_FLATTENING,
    PZ90,
    SPHERE,
    WGS84,
    Ellipsoid,
)
from .errors import GaussKruegerError
from .grid import GaussKrueger
from .heights import elevation_factor
from .latitudes import (
    conformal_latitude,
    isometric_latitude,
    latitude_from_conformal,
    latitude_from_isometric,
    latitude_from_meridian_distance,
    latitude_from_rectifying,
    meridian_distance,
    rectifying_latitude,
)
from .methods import METHODS
from .notation.angles import format_angle, parse_angle
from .polar import PolarGaussKrueger
from .spheres import ConformalSphere, GaussLambert, GaussSchreiber, LapaineSphere
from .zones import GK3, GK6, UTM, ZoneSystem, split_easting

__all__ = [
    "AIRY1830",
    "BESSEL1841",
    "CGCS2000",
    "CLARKE1866",
    "CLARKE1880",
    "GK3",
    "GK6",
    "GRS80",
    "GSK2011",
    "IAG1975",
    "INTERNATIONAL1924",
    "KRASSOWSKY1940",
    "MAX_FLATTENING",
    "METHODS",
    "PZ90",
    "SPHERE",
    "UTM",
    "WGS84",
    "ConformalSphere",
    "Ellipsoid",
    "GaussKrueger",
    "GaussKruegerError",
    "GaussLambert",
    "GaussSchreiber",
    "LapaineSphere",
    "PolarGaussKrueger",
    "ZoneSystem",
    "conformal_latitude",
    "elevation_factor",
    "format_angle",
    "isometric_latitude",
    "latitude_from_conformal",
    "latitude_from_isometric",
    "latitude_from_meridian_distance",
    "latitude_from_rectifying",
    "meridian_distance",
    "parse_angle",
    "rectifying_latitude",
    "split_easting",
]
