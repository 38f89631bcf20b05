"""How well control points fix a fitted grid, and how far from them it holds."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..grid import GaussKrueger
from ..numerics.arrays import Array
from .adjustment import FULL_MODEL, ControlPoints, Solution
from .statistics import f_quantile

#: What is known of each value without any points, as a standard deviation.
_VAGUE = {"meridian": 10.0, "scale": 1.0, "rotation": 180.0}
#: With a larger standard error a value counts as not fixed: a minute of arc, or 10 ppm.
_LOOSE = {"meridian": 1 / 60, "scale": 1e-5, "rotation": 1 / 60}
#: The standard deviation of a coordinate that is rounded to a millimetre.
_LEAST_NOISE = 0.001 / math.sqrt(12)
_TOLERANCES = (0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)


@dataclass(frozen=True)
class Trust:
    """Distances are metres from the middle of the points, which lie within `radius` of it.

    Within `reach`, the grid is right to `tolerance` with 95 % confidence. `errors` has the standard
    errors of "meridian", "scale" and, for a rotated grid, "rotation". `loose` names those of them
    that the points are too close together to fix.
    """

    radius: float
    reach: float
    tolerance: float
    errors: dict[str, float]
    loose: tuple[str, ...]


def trust_in(solution: Solution) -> Trust:
    """Propagate the residuals. Values that were held count as fitted: the truth may differ."""
    points = solution.points
    noise = max(math.sqrt(solution.squares / solution.freedom), _LEAST_NOISE)
    names = FULL_MODEL.free if solution.model.rotation is None else ("meridian", "scale")
    spread = np.linalg.norm(_covariance_root(solution, names, noise), axis=1)[2:]
    errors = dict(zip(names, spread.tolist()))
    loose = tuple(name for name in names if errors[name] > _LOOSE[name])

    local = GaussKrueger(points.ellipsoid, points.middle[0], latitude_of_origin=points.middle[1])
    radius = float(np.hypot(*local.forward(points.lon, points.lat)).max())
    distances = np.geomspace(1, 2e6, 300)
    rings = np.outer(distances, np.exp(2j * np.pi * np.arange(12) / 12)).ravel()
    around = ControlPoints(points.ellipsoid, *local.inverse(rings.real, rings.imag), rings)
    moves = solution.derivatives(around, FULL_MODEL.free)
    moves = moves @ _covariance_root(solution, FULL_MODEL.free, noise)
    worst = np.sqrt(np.sum(moves**2, axis=(1, 2))).reshape(len(distances), -1).max(axis=1)
    worst *= math.sqrt(f_quantile(0.05, 2, solution.freedom))
    tolerance = next((each for each in _TOLERANCES if each > 2 * worst[0]), 2 * float(worst[0]))
    reach = distances[np.maximum.accumulate(worst) <= tolerance][-1]
    return Trust(radius, float(f"{reach:.2g}"), tolerance, errors, loose)


def _covariance_root(solution: Solution, names: tuple[str, ...], noise: float) -> Array:
    """Return R with covariance R·Rᵀ. Normal equations would square a bad condition."""
    design = solution.derivatives(solution.points, names).reshape(-1, 2 + len(names)) / noise
    vague = np.diag([0, 0, *(1 / _VAGUE[name] for name in names)])
    return np.asarray(np.linalg.inv(np.linalg.qr(np.vstack([design, vague]), mode="r")))
