"""What every projection method provides."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod

from ..ellipsoid import Ellipsoid
from ..errors import GaussKruegerError
from ..numerics.arrays import Array, Pair
from ..translation import tr

RADIAN = math.pi / 180
DEGREE = 180 / math.pi
HALF_PI = math.pi / 2

#: Errors as a share of the radius. The names hold for the Earth.
NANOMETRE, MILLIMETRE, METRE = 1.5e-16, 1.5e-10, 1.5e-7

#: How far off the map, as a share of the radius, rounding may leave a point of its edge (0.6 µm).
EDGE_SLACK = 1e-13

#: On a sphere η grows without bound towards one point. Doubles cannot get closer than this.
SPHERE_REACH = 36.0


class Method(ABC):
    """The mapping of the hemisphere within 90° of the central meridian.

    `lam` is longitude from that meridian and `lat` is latitude, in degrees. `eta` and `xi` are
    easting and northing at unit scale, divided by `radius`, so that `xi` is ±π/2 at the poles.
    Arguments are flat arrays and stay unchanged. Results are new arrays, NaN outside the domain.
    A point's result never depends on the other points of the call: shared vertices stay shared.
    """

    def __init__(self, ellipsoid: Ellipsoid) -> None:
        self.ellipsoid = ellipsoid
        self.radius = ellipsoid.rectifying_radius

    @abstractmethod
    def forward(self, lam: Array, lat: Array) -> Pair:
        """Return `eta` and `xi`."""

    @abstractmethod
    def inverse(self, eta: Array, xi: Array) -> Pair:
        """Return `lam` and `lat`."""

    @abstractmethod
    def factors(self, lam: Array, lat: Array) -> Pair:
        """Return point scale, and convergence in degrees."""


def series_reach(ellipsoid: Ellipsoid, order: int, error: float) -> float:
    """Return the η at which a series cut after n^`order` is off by `error`; negative if always.

    The first term left out is about n^(order+1) sin(2 (order+1) ζ), with a factor below 4, and
    the sine grows like half of exp(2 (order+1) η).
    """
    n = ellipsoid.third_flattening
    if n == 0:
        return SPHERE_REACH
    return min((math.log(error / 2) / (order + 1) - math.log(n)) / 2, SPHERE_REACH)


def usable_reach(ellipsoid: Ellipsoid, order: int, error: float) -> float:
    """Like `series_reach`, but refuse an ellipsoid on which the series is good nowhere."""
    reach = series_reach(ellipsoid, order, error)
    if reach <= 0:
        raise GaussKruegerError(
            tr(
                "A flattening of {f:.6g} is too large for a series of order {order}. "
                "Choose the method 'auto'.",
                f=ellipsoid.f,
                order=order,
            )
        )
    return reach
