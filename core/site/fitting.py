"""What grid are these coordinates in?"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..crs.rotated import RotatedGrid
from ..ellipsoid import Ellipsoid
from ..errors import GaussKruegerError, LimitError
from ..grid import GaussKrueger
from ..numerics.arrays import Array, Pair, as_floats
from ..translation import tr
from .adjustment import ControlPoints, Solution
from .matching import KnownGrid, Match, Reading, near_matches, ranked
from .places import columns_of, wrapped
from .search import MIN_POINTS, Attempt, Search
from .trust import Trust, trust_in

MAX_POINTS = 10_000
#: Points nearer to each other than this many metres are one place.
_COINCIDENT = 0.1
#: A false origin within so many metres of a whole number is that number.
_NO_SHIFT = 0.0003
#: Nothing fits if the RMS is more than this share of the points' distance from their middle,
#: unless a known grid comes within the metres that a hand-held receiver may be off.
_WORST_SHARE, _HAND_HELD = 0.05, 10


@dataclass(frozen=True, eq=False)
class GridFit:
    """The grid that control points are in. Lengths are metres, and angles degrees.

    `grid` is in metres, with its rotation if it has one. The given numbers are in units of `unit`
    metres, and `swapped` if the northing came first. `fitted` names which of "meridian", "scale"
    and "rotation" were needed beside the false origin.

    The arrays have an entry for each point. `residuals` are the given less the computed easting
    and northing. `left_out` is how far a point is missed by the fit without it. `outliers` marks
    the blunders, which neither the fit nor `rms` includes.
    """

    grid: GaussKrueger
    unit: float
    swapped: bool
    fitted: tuple[str, ...]
    residuals: Pair
    left_out: Array
    outliers: Array
    rms: float
    trust: Trust
    #: The points lie on a line, so that the grid's mirror image fits them too.
    may_be_mirrored: bool = False

    @property
    def rotation(self) -> float:
        """How far the grid is turned about its false origin: its north, clockwise."""
        return self.grid.rotation if isinstance(self.grid, RotatedGrid) else 0.0


class Identification(NamedTuple):
    """The known grids that fit, the likeliest first; those that come near; and a fitted grid."""

    matches: list[Match]
    near_misses: list[Match]
    fit: GridFit

    @property
    def reading(self) -> Reading:
        """How the numbers are to be taken. This and what follows are of the best grid."""
        return self.matches[0].reading if self.matches else Reading(self.fit.swapped, self.fit.unit)

    @property
    def residuals(self) -> Array:
        """The given less the computed easting + i·northing, in metres."""
        east, north = self.fit.residuals
        return self.matches[0].residuals if self.matches else east + 1j * north

    @property
    def left_out(self) -> Array:
        """The leave-one-out misses. A known grid owes nothing to any point."""
        return np.abs(self.residuals) if self.matches else self.fit.left_out

    @property
    def rms(self) -> float:
        """The root mean square of the residuals' lengths, without the blunders."""
        return self.matches[0].rms(~self.fit.outliers) if self.matches else self.fit.rms


def fit_grid(
    ellipsoid: Ellipsoid, lon: ArrayLike, lat: ArrayLike, easting: ArrayLike, northing: ArrayLike
) -> GridFit:
    """Fit the simplest transverse Mercator grid that gives places these coordinates.

    It takes 3 to 10,000 points. The numbers may be metres or feet, and in either order.
    """
    lon, lat, easting, northing = columns_of(lon, lat, easting, northing)
    return identify_grid(ellipsoid, (lon, lat), (easting, northing)).fit


def identify_grid(
    ellipsoid: Ellipsoid,
    degrees: Pair,
    numbers: Pair,
    known: Sequence[KnownGrid] = (),
    check: Callable[[], None] = lambda: None,
) -> Identification:
    """Try `known` grids and fit one. `check` is called between steps, and may raise to stop."""
    check_points(ellipsoid, degrees, numbers)
    # A row that is there twice is no second measurement.
    _, first, copies = np.unique(
        np.column_stack([*degrees, *numbers]), return_index=True, return_inverse=True, axis=0
    )
    copies = copies.ravel()
    matches = []
    for each in known:
        check()
        matches += near_matches(each, degrees, numbers)
    search = Search(
        ControlPoints(ellipsoid, *degrees, as_floats(numbers[0]) + 1j * numbers[1]).subset(first),
        [(each.frame.grid.central_meridian, each.frame.grid.scale) for each in known],
        [match.residuals[first] for match in matches],
        check,
    )
    best, may_be_mirrored = search.best()
    counted = np.zeros(len(copies), bool)
    counted[first[best.kept]] = True
    fitting, others = ranked(matches, counted, best.full)
    fit = _result(best, copies, may_be_mirrored)
    worst = _WORST_SHARE * float(np.std(best.full.points.given))
    if fitting and fitting[0].rms(counted) > max(worst, _HAND_HELD):
        fitting, others = [], fitting + others
    if not fitting and not fit.rms <= worst:
        raise GaussKruegerError(
            tr(
                "No grid fits these points: the best one misses them by {rms:,.2f} m. Check the "
                "two fields, the layer's CRS, and that each point has its own coordinates. If "
                "one point is wrong, more points will show which.",
                rms=fit.rms,
            )
        )
    return Identification(fitting, others, fit)


def check_count(count: int) -> None:
    """Refuse too many points."""
    if count > MAX_POINTS:
        raise LimitError(
            tr(
                "There are more than {limit:,} control points. Select some that span the site.",
                limit=MAX_POINTS,
            )
        )


def check_points(ellipsoid: Ellipsoid, degrees: Pair, numbers: Pair) -> None:
    """Refuse points that are too few, too many, not numbers or in one place."""
    count = len(degrees[0])
    check_count(count)
    if not ((np.abs([*degrees, *numbers]) < 1e12).all() and (np.abs(degrees[1]) <= 90).all()):
        raise GaussKruegerError(
            tr("A control point has no position or no coordinates. Leave it out.")
        )
    if count < MIN_POINTS:
        raise GaussKruegerError(
            tr(
                "Too few control points: {count}. Give at least {least}, and five or more so "
                "that a blunder can show.",
                count=count,
                least=MIN_POINTS,
            )
        )
    places = ControlPoints(ellipsoid, *degrees, numbers[0] + 1j * numbers[1])
    if not (
        _has_three_places(places.projected(places.middle[0]), _COINCIDENT)
        and _has_three_places(places.given, 0)
    ):
        raise GaussKruegerError(
            tr(
                "The control points coincide, in their positions or in their coordinates. Give "
                "at least {least} in different places, spread over the site.",
                least=MIN_POINTS,
            )
        )


def _has_three_places(places: Array, apart: float) -> bool:
    for _ in range(2):
        if len(places):
            places = places[np.abs(places - places[0]) > apart]
    return len(places) > 0


def _result(attempt: Attempt, copies: Array, may_be_mirrored: bool) -> GridFit:
    """`copies` has for each row that was given its place among the attempt's points."""
    points, solution = attempt.points, attempt.chosen
    grid = _grid_of(solution, attempt.reading.metres)
    easting, northing = grid.forward(points.lon, points.lat)
    residuals = points.given - (easting + 1j * northing)
    left_out = np.abs(residuals)
    left_out[attempt.kept] = np.abs(solution.left_out_misses())
    residuals, outliers = residuals[copies], ~attempt.kept[copies]
    return GridFit(
        grid=grid,
        unit=attempt.reading.metres,
        swapped=attempt.reading.swapped,
        fitted=solution.model.free,
        residuals=(residuals.real, residuals.imag),
        left_out=left_out[copies],
        outliers=outliers,
        rms=float(np.sqrt(np.mean(np.abs(residuals[~outliers]) ** 2))),
        trust=trust_in(solution),
        may_be_mirrored=may_be_mirrored,
    )


def _grid_of(solution: Solution, unit: float) -> GaussKrueger:
    """Drop the digits that mean nothing."""
    points = solution.points
    meridian, scale = wrapped(solution.meridian), float(f"{solution.scale:.12g}")
    grid = GaussKrueger(points.ellipsoid, meridian, scale)
    if rotation := round(solution.rotation, 10):
        # Turned about the equator, the false origin would be thousands of kilometres.
        lat = round(points.middle[1], 2)
        grid = RotatedGrid(grid.ellipsoid, meridian, scale, 0, 0, lat, rotation=rotation)
    easting, northing = grid.forward(points.lon, points.lat)
    origin = complex(np.mean(points.given - (easting + 1j * northing)))

    def tidied(metres: float) -> float:
        whole = round(metres / unit) * unit
        return whole if abs(metres - whole) < _NO_SHIFT else round(metres / unit, 4) * unit

    return replace(grid, false_easting=tidied(origin.real), false_northing=tidied(origin.imag))
