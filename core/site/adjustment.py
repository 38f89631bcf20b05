"""Least squares of a transverse Mercator grid on control points.

A place on a grid is the complex number easting + i·northing. On a given central meridian the rest
of the model is linear, z = origin + scale·exp(i·rotation)·w, so only the meridian is searched for.
"""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..ellipsoid import Ellipsoid
from ..grid import GaussKrueger
from ..numerics.arrays import Array
from .places import meridian_range, middle_of

#: Degrees for a derivative by the meridian. A smaller step drowns in round-off on a small site.
_STEP = 0.02
#: Nearer to a pole than this latitude, a grid may hang on any meridian.
_POLAR = 75
_SCANNED_POINTS = 64


@dataclass(frozen=True, eq=False)
class ControlPoints:
    """Places in degrees, and their `given` coordinates on the unknown grid in metres."""

    ellipsoid: Ellipsoid
    lon: Array
    lat: Array
    given: Array

    def __len__(self) -> int:
        return len(self.lon)

    def subset(self, which: Array | slice) -> ControlPoints:
        """Return some of the points."""
        return ControlPoints(self.ellipsoid, self.lon[which], self.lat[which], self.given[which])

    @cached_property
    def middle(self) -> tuple[float, float]:
        """The longitude and latitude of the middle."""
        return middle_of(self.lon, self.lat)

    def projected(self, meridian: float | Array) -> Array:
        """Return the places at scale 1 with no false origin; a row for each of many meridians."""
        lon = self.lon - np.asarray(meridian)[..., np.newaxis]
        easting, northing = GaussKrueger(self.ellipsoid).forward(lon, self.lat)
        return np.asarray(easting + 1j * northing)


class Model(NamedTuple):
    """The values to hold, with None for those to fit. The false origin is always fitted."""

    meridian: float | None = None
    scale: float | None = None
    rotation: float | None = None

    @property
    def free(self) -> tuple[str, ...]:
        """The names of the values to fit."""
        return tuple(name for name, value in zip(self._fields, self) if value is None)

    @property
    def unknowns(self) -> int:
        """How many numbers are fitted."""
        return 2 + len(self.free)


#: Every other model is a special case of this one, so its residuals measure the noise.
FULL_MODEL = Model()


@dataclass(frozen=True, eq=False)
class Solution:
    """A model fitted to points. Angles are degrees."""

    points: ControlPoints
    model: Model
    meridian: float
    scale: float
    rotation: float
    origin: complex

    @property
    def freedom(self) -> int:
        """The degrees of freedom."""
        return 2 * len(self.points) - self.model.unknowns

    @cached_property
    def squares(self) -> float:
        """The sum of the squared residuals."""
        return float(np.sum(np.abs(self.residuals(self.points)) ** 2))

    @property
    def rms(self) -> float:
        """The root mean square of the residuals' lengths."""
        return math.sqrt(self.squares / len(self.points))

    def residuals(self, points: ControlPoints) -> Array:
        """Return given less computed coordinates, of these points or of others."""
        return points.given - self.origin - self._factor * points.projected(self.meridian)

    def derivatives(self, points: ControlPoints, names: tuple[str, ...]) -> Array:
        """Return how places move with the false origin and the named values.

        The axes of the result are the point, easting or northing, and the unknown. The false
        origin is taken at the middle of the fitted points, which keeps the columns apart.
        """
        meridians = self.meridian + np.array([0, -_STEP, _STEP])
        middle = self.points.projected(meridians).mean(axis=1, keepdims=True)
        here, west, east = self._factor * (points.projected(meridians) - middle)
        by_name = {
            "meridian": (east - west) / (2 * _STEP),
            "scale": here / self.scale,
            "rotation": here * 1j * math.radians(1),
        }
        ones = np.ones(len(points))
        columns = np.column_stack([ones, 1j * ones, *(by_name[name] for name in names)])
        return np.stack([columns.real, columns.imag], axis=1)

    def leverages(self, points: ControlPoints) -> Array:
        """Return each point's 2 × 2 block of the hat matrix, whether it was fitted or not."""
        design = self.derivatives(self.points, self.model.free).reshape(-1, self.model.unknowns)
        sizes = np.maximum(np.linalg.norm(design, axis=0), 1e-9)
        _, singular, axes = np.linalg.svd(design / sizes, full_matrices=False)
        fixed = singular > 1e-10
        rows = self.derivatives(points, self.model.free) / sizes @ (axes[fixed].T / singular[fixed])
        return np.asarray(rows @ rows.transpose(0, 2, 1))

    def left_out_misses(self) -> Array:
        """Return each point's residual in the fit without it; NaN if the others are too few."""
        if self.freedom < 2:
            return np.full(len(self.points), complex(math.nan, math.nan))
        return solved(np.eye(2) - self.leverages(self.points), self.residuals(self.points))

    @property
    def _factor(self) -> complex:
        return cmath.rect(self.scale, math.radians(self.rotation))


def solved(blocks: Array, vectors: Array) -> Array:
    """Divide complex numbers, as vectors, each by its symmetric 2 × 2 matrix."""
    a, b, d = blocks[:, 0, 0], blocks[:, 0, 1], blocks[:, 1, 1]
    x, y = vectors.real, vectors.imag
    return np.asarray((d * x - b * y + 1j * (a * y - b * x)) / np.maximum(a * d - b * b, 1e-15))


def adjust(points: ControlPoints, model: Model) -> Solution:
    """Return the least-squares solution of a model."""
    meridian = _best_meridian(points, model) if model.meridian is None else model.meridian
    places = points.projected(meridian)
    factor = complex(_factors(places, points.given, model)[0])
    scale = abs(factor) if model.scale is None else model.scale
    rotation = math.degrees(cmath.phase(factor)) if model.rotation is None else model.rotation
    origin = complex(np.mean(points.given - factor * places))
    return Solution(points, model, meridian, scale, rotation, origin)


def _centred(places: Array) -> Array:
    return np.asarray(places - places.mean(axis=-1, keepdims=True))


def _factors(places: Array, given: Array, model: Model) -> Array:
    """Return the best scale·exp(i·rotation) for each row of places."""
    places = _centred(places)
    product = np.sum(places.conj() * _centred(given), axis=-1, keepdims=True)
    angle = np.angle(product) if model.rotation is None else math.radians(model.rotation)
    turn = np.exp(1j * angle) * np.ones(product.shape)
    if model.scale is not None:
        return np.asarray(model.scale * turn)
    spread = np.maximum(np.sum(np.abs(places) ** 2, axis=-1, keepdims=True), 1e-18)
    return np.asarray(np.maximum((product / turn).real / spread, 1e-12) * turn)


def _residuals_at(points: ControlPoints, model: Model, meridians: Array) -> Array:
    places = points.projected(meridians)
    return _centred(points.given) - _factors(places, points.given, model) * _centred(places)


def _best_meridian(points: ControlPoints, model: Model) -> float:
    """Search east and west of the site: near the equator both sides have a minimum."""
    lon, lat = points.middle
    furthest = 180 if abs(lat) > _POLAR else meridian_range(lat)
    few = points.subset(slice(None, None, math.ceil(len(points) / _SCANNED_POINTS)))
    found = []
    for side in (-1, 1):
        meridians = lon + side * np.geomspace(0.05, furthest, 32)
        squares = np.sum(np.abs(_residuals_at(few, model, meridians)) ** 2, axis=1)
        start = float(meridians[np.nan_to_num(squares, nan=np.inf).argmin()])
        found.append(_descend(points, model, start, (lon - furthest - 1, lon + furthest + 1)))
    return min(found)[1]


def _descend(
    points: ControlPoints, model: Model, meridian: float, bounds: tuple[float, float]
) -> tuple[float, float]:
    """Return the sum of squares and the meridian where Gauss-Newton steps come to rest."""
    best, step = (math.inf, meridian), 0.0
    for _ in range(40):
        meridian = min(max(best[1] + step, bounds[0]), bounds[1])
        here, west, east = _residuals_at(points, model, meridian + np.array([0, -_STEP, _STEP]))
        squares = float(np.sum(np.abs(here) ** 2))
        if abs(best[0] - squares) < 1e-12 + 1e-7 * squares:
            break
        if squares < best[0]:
            best, slope = (squares, meridian), (east - west) / (2 * _STEP)
            step = -float(np.vdot(slope, here).real / max(np.vdot(slope, slope).real, 1e-30))
            step = min(max(step, -30), 30)
        else:
            step /= 3
    return best
