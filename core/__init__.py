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
from .polar import PolarGaussKrueger
from .spheres import ConformalSphere, GaussLambert, GaussSchreiber, LapaineSphere
