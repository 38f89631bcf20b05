"""What grid are these coordinates in?"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..ellipsoid import Ellipsoid
from ..errors import GaussKruegerError, LimitError
from ..grid import GaussKrueger
from ..numerics.arrays import Array, Pair, Results, as_floats
from ..translation import tr
from .adjustment import FULL_MODEL, ControlPoints, Solution, adjust
from .blunders import lone_blunder, robust_similarity, sound_points
from .matching import FOOT, US_SURVEY_FOOT, KnownGrid, Match, Reading, near_matches, ranked
from .places import columns_of, wrapped
from .selection import ROUNDING, Standard, best_of, simplest, standard_zones, unrotated_models
from .trust import Trust, trust_in

MIN_POINTS, MAX_POINTS = 3, 10_000
#: Points nearer to each other than this many metres are one place.
_COINCIDENT = 0.1
#: Up to this many points, the full model is too pliable to show a small blunder.
_FEW_POINTS = 6
#: Nothing fits if the RMS is more than this share of the points' distance from their middle,
#: unless a known grid comes within the metres that a hand-held receiver may be off.
_WORST_SHARE, _HAND_HELD = 0.05, 10


@dataclass(frozen=True, eq=False)
class GridFit:
    """The grid that control points are in. Lengths are metres, and angles degrees.

    `grid` is turned about its false origin until its north points `rotation` clockwise of where it
    did. The given numbers are in units of `unit` metres, and `swapped` if the northing came first.
    `fitted` names which of "meridian", "scale" and "rotation" were needed beside the false origin.

    The arrays have an entry for each point. `residuals` are the given less the computed easting
    and northing. `left_out` is how far a point is missed by the fit without it. `outliers` marks
    the blunders, which neither the fit nor `rms` includes.
    """

    grid: GaussKrueger
    rotation: float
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

    def forward(self, lon: ArrayLike, lat: ArrayLike) -> Results:
        """Return easting and northing in the unit of the given numbers."""
        easting, northing = self.grid.forward(lon, lat)
        origin = complex(self.grid.false_easting, self.grid.false_northing)
        turn = cmath.rect(1, math.radians(self.rotation))
        place = (origin + turn * (easting + 1j * northing - origin)) / self.unit
        return place.real, place.imag


class Identification(NamedTuple):
    """The known grids that fit, the likeliest first; those that come near; and a fitted grid."""

    matches: list[Match]
    near_misses: list[Match]
    fit: GridFit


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
    search = _Search(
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


def check_points(ellipsoid: Ellipsoid, degrees: Pair, numbers: Pair) -> None:
    """Refuse points that are too few, too many, not numbers or in one place."""
    count = len(degrees[0])
    if count > MAX_POINTS:
        raise LimitError(
            tr(
                "There are more than {limit:,} control points. Select some that span the site.",
                limit=MAX_POINTS,
            )
        )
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


class _Attempt(NamedTuple):
    """The fit under one reading of the numbers. `points` are all, and the solutions those `kept`."""

    reading: Reading
    points: ControlPoints
    kept: Array
    full: Solution
    chosen: Solution


class _Search:
    """Fits the numbers in both orders, and in each unit that they may have."""

    def __init__(
        self,
        numbers: ControlPoints,
        standards: Sequence[Standard],
        known_residuals: Sequence[Array],
        check: Callable[[], None],
    ) -> None:
        self._numbers, self._known_residuals, self._check = numbers, known_residuals, check
        self._standards = list(dict.fromkeys([*standard_zones(numbers.middle[0]), *standards]))

    def best(self) -> tuple[_Attempt, bool]:
        """Return the best attempt, and whether its mirror image is as good."""
        attempts = [self._attempt(reading) for reading in self._readings()]
        least = max(min(each.chosen.rms for each in attempts), ROUNDING)
        good = [each for each in attempts if each.chosen.rms <= 4 * least]
        best = min(good, key=lambda each: (*_complexity(each), each.reading.swapped, _rms(each)))
        twins = [each for each in good if _complexity(each)[:2] == _complexity(best)[:2]]
        is_rotated = best.chosen.model.rotation is None
        return best, is_rotated and len({each.reading.swapped for each in twins}) > 1

    def _read(self, reading: Reading) -> ControlPoints:
        numbers = self._numbers.given
        return replace(self._numbers, given=reading.in_metres(numbers.real, numbers.imag))

    def _readings(self) -> list[Reading]:
        readings = []
        for swapped in (False, True):
            factor = robust_similarity(self._read(Reading(swapped)))[0]
            in_feet = abs(abs(factor) * FOOT - 1) < 0.1
            units = (FOOT, US_SURVEY_FOOT) if in_feet else (1.0,)
            readings += [Reading(swapped, metres) for metres in units]
        return readings

    def _attempt(self, reading: Reading) -> _Attempt:
        self._check()
        points = self._read(reading)
        kept = sound_points(points, self._check)
        full = adjust(points.subset(kept), FULL_MODEL)
        if kept.all() and len(points) <= _FEW_POINTS:
            others = ~np.eye(len(points), dtype=bool)
            blunder = lone_blunder(full, [self._simple_fits(points, each) for each in others])
            if blunder is not None:
                kept = others[blunder]
                if kept.sum() < MIN_POINTS:
                    return _of_two_points(reading, points, kept, self._standards)
                full = adjust(points.subset(kept), FULL_MODEL)
        return _Attempt(reading, points, kept, full, simplest(full, self._standards))

    def _simple_fits(self, points: ControlPoints, which: Array) -> list[tuple[float, int]]:
        count = int(which.sum())
        fits = [
            (float(np.sum(np.abs(each[which]) ** 2)), 2 * count) for each in self._known_residuals
        ]
        if count >= MIN_POINTS:
            for models in unrotated_models(self._standards):
                solution = best_of(points.subset(which), models)
                fits.append((solution.squares, solution.freedom))
        return [fit for fit in fits if math.isfinite(fit[0])]


def _of_two_points(
    reading: Reading, points: ControlPoints, kept: Array, standards: Sequence[Standard]
) -> _Attempt:
    """Only a known grid shows a blunder among three points. The other two fix its false origin."""
    solution = best_of(points.subset(kept), next(unrotated_models(standards)))
    return _Attempt(reading, points, kept, solution, solution)


def _complexity(attempt: _Attempt) -> tuple[int, bool, int]:
    model = attempt.chosen.model
    return int(np.sum(~attempt.kept)), model.rotation is None, model.unknowns


def _rms(attempt: _Attempt) -> tuple[int, float]:
    """Rank two kinds of foot: by the rounder scale, and else by the residuals."""
    return len(f"{attempt.chosen.scale:.7f}".rstrip("0")), round(attempt.chosen.rms, 6)


def _result(attempt: _Attempt, copies: Array, may_be_mirrored: bool) -> GridFit:
    """`copies` has for each row that was given its place among the attempt's points."""
    solution = _tidied(attempt.chosen, attempt.reading.metres)
    residuals = solution.residuals(attempt.points)
    left_out = np.abs(residuals)
    left_out[attempt.kept] = np.abs(attempt.chosen.left_out_misses())
    grid = GaussKrueger(
        solution.points.ellipsoid,
        solution.meridian,
        solution.scale,
        solution.origin.real,
        solution.origin.imag,
    )
    residuals, outliers = residuals[copies], ~attempt.kept[copies]
    return GridFit(
        grid,
        solution.rotation,
        attempt.reading.metres,
        attempt.reading.swapped,
        solution.model.free,
        (residuals.real, residuals.imag),
        left_out[copies],
        outliers,
        float(np.sqrt(np.mean(np.abs(residuals[~outliers]) ** 2))),
        trust_in(attempt.chosen),
        may_be_mirrored,
    )


def _tidied(solution: Solution, unit: float) -> Solution:
    """Drop the digits that mean nothing, and take a false origin in whole units if it fits."""
    held = solution.model._replace(
        meridian=wrapped(round(solution.meridian, 12)),
        scale=float(f"{solution.scale:.12g}"),
        rotation=round(solution.rotation, 10),
    )
    origin = adjust(solution.points, held).origin
    error = max(math.sqrt(solution.squares / solution.freedom / len(solution.points)), 1e-4)
    parts = []
    for value in (origin.real, origin.imag):
        whole = round(value / unit) * unit
        is_whole = abs(value - whole) < 3 * error < 0.05 * unit
        parts.append(whole if is_whole else round(value / unit, 4) * unit)
    return replace(solution, **held._asdict(), origin=complex(*parts))
