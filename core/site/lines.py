"""Reduces lines between the ellipsoid and a grid."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..grid import GaussKrueger
from ..numerics.arrays import Array, Pair, as_floats
from .places import columns_of

#: Takes longitude and latitude of both ends. Returns the azimuth at the start, the azimuth back
#: from the end, and the length. pyproj's `Geod.inv` is one.
Geodesic = Callable[[Array, Array, Array, Array], tuple[Array, Array, Array]]

#: Coordinates are rounded to nanometres, which turns a line of a metre by 0.0005″. So below this
#: many metres the scale and the corrections come from the grid's derivatives instead.
_SHORT = 20.0
#: Metres to either side of a short line, between which the scale's slope is taken.
_ASIDE = 100.0


class ReducedLines(NamedTuple):
    """Lengths are metres, directions degrees from 0 to 360, and corrections seconds of arc.

    `scale` is `chord` over `geodesic`. `azimuth` is the geodesic's at the start, and `bearing` the
    chord's from grid north. `correction_from` is t − T = bearing − (azimuth − convergence), and
    `correction_to` the same for the line seen from its end.
    """

    chord: Any
    geodesic: Any
    scale: Any
    azimuth: Any
    bearing: Any
    correction_from: Any
    correction_to: Any


def reduce_lines(
    grid: GaussKrueger,
    start: tuple[ArrayLike, ArrayLike],
    end: tuple[ArrayLike, ArrayLike],
    geodesic: Geodesic,
    on_grid: bool = False,
) -> ReducedLines:
    """Reduce lines whose ends are longitude and latitude; or easting and northing if `on_grid`.

    `geodesic` solves the inverse problem on the grid's ellipsoid. A line of no length has the point
    scale and no directions, and one with an end off the map has NaN throughout.
    """
    x1, y1, x2, y2 = columns_of(*start, *end)
    convert = grid.inverse if on_grid else grid.forward
    given, converted = ((x1, y1), (x2, y2)), (convert(x1, y1), convert(x2, y2))
    degrees, metres = (converted, given) if on_grid else (given, converted)
    known = np.asarray(np.isfinite(converted).all(axis=(0, 1)))
    results = np.full((len(ReducedLines._fields), len(known)), np.nan)
    if known.any():
        ends = np.array([degrees, metres])[..., known]
        results[:, known] = _reduced(grid, ends[0], ends[1], geodesic, on_grid)
    shape = np.broadcast_shapes(*(as_floats(each).shape for each in (*start, *end)))
    return ReducedLines(*(row.reshape(shape) if shape else float(row[0]) for row in results))


def _reduced(
    grid: GaussKrueger, degrees: Array, metres: Array, geodesic: Geodesic, on_grid: bool
) -> Array:
    """The axes of `degrees` and `metres` are the end, the coordinate and the line."""
    azimuth, back, length = map(np.array, geodesic(*degrees[0], *degrees[1]))
    east, north = metres[1] - metres[0]
    chord, bearing = np.hypot(east, north), np.degrees(np.arctan2(east, north))
    convergence = grid.factors(degrees[:, 0], degrees[:, 1])[1]
    at_start = _signed(bearing - azimuth + convergence[0])
    at_end = _signed(bearing + 180 - back + convergence[1])
    scale = chord / np.where(length > 0, length, np.nan)

    short = np.flatnonzero(chord < _SHORT)
    middle = metres[:, :, short].mean(axis=0)
    scale[short], bend = _scale_and_bend(grid, (middle[0], middle[1]), bearing[short])
    at_start[short] = np.degrees(bend * chord[short] / 2)
    at_end[short] = -at_start[short]
    turn = (convergence[0] - at_start)[short]
    if on_grid:
        length[short], azimuth[short] = chord[short] / scale[short], bearing[short] + turn
    else:
        chord[short], bearing[short] = length[short] * scale[short], azimuth[short] - turn

    angles = np.array([_positive(azimuth), _positive(bearing), at_start * 3600, at_end * 3600])
    angles[:, length == 0] = np.nan
    return np.vstack([chord, length, scale, angles])


def _scale_and_bend(grid: GaussKrueger, middle: Pair, bearing: Array) -> Pair:
    """Return the point scale, and how a geodesic's image bends clockwise in radians a metre.

    On a conformal map that is the slope of the scale's logarithm towards the line's left.
    """
    left = np.array([[0], [_ASIDE], [-_ASIDE]])
    easting = middle[0] - left * np.cos(np.radians(bearing))
    northing = middle[1] + left * np.sin(np.radians(bearing))
    here, on_left, on_right = grid.factors(*grid.inverse(easting, northing))[0]
    # Beside the edge of the map one side is missing.
    one_sided = np.log(np.where(np.isnan(on_left), here / on_right, on_left / here)) / _ASIDE
    slope = np.log(on_left / on_right) / (2 * _ASIDE)
    return here, np.where(np.isnan(slope), one_sided, slope)


def _signed(degrees: Array) -> Array:
    return np.asarray((degrees + 180) % 360 - 180)


def _positive(degrees: Array) -> Array:
    """Return directions from 0° up to 360°. What round-off puts just west of north is north."""
    turned = degrees % 360
    return np.where(turned > 360 - 1e-9, 0.0, turned)
