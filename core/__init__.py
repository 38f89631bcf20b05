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
from .site.design import GridDesign, design_grid, distortion_ppm
from .site.fitting import GridFit, fit_grid
from .site.lines import ReducedLines, reduce_lines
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
    "GridDesign",
    "GridFit",
    "LapaineSphere",
    "PolarGaussKrueger",
    "ReducedLines",
    "ZoneSystem",
    "conformal_latitude",
    "design_grid",
    "distortion_ppm",
    "elevation_factor",
    "fit_grid",
    "format_angle",
    "isometric_latitude",
    "latitude_from_conformal",
    "latitude_from_isometric",
    "latitude_from_meridian_distance",
    "latitude_from_rectifying",
    "meridian_distance",
    "parse_angle",
    "rectifying_latitude",
    "reduce_lines",
    "split_easting",
]
