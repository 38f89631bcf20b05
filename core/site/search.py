"""Fits control points under each way of reading their numbers, and picks the best."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from .adjustment import FULL_MODEL, ControlPoints, Model, Solution, adjust
from .blunders import lone_blunder, robust_similarity, sound_points, usual_miss
from .matching import FOOT, US_SURVEY_FOOT, Reading
from .selection import ROUNDING, Standard, best_of, simplest, standard_zones, unrotated_models

MIN_POINTS = 3
#: Up to this many points, the full model is too pliable to show a small blunder.
_FEW_POINTS = 6
#: An order of the columns is dropped if it misses by this many times what the other does.
_HOPELESS = 100


class Attempt(NamedTuple):
    """The fit under one reading. It has all `points`, and its solutions those that are `kept`."""

    reading: Reading
    points: ControlPoints
    kept: Array
    full: Solution
    chosen: Solution


class Search:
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

    def best(self) -> tuple[Attempt, bool]:
        """Return the best attempt, and whether its mirror image is as good."""
        attempts = [self._attempt(reading) for reading in self._readings()]
        least = max(min(each.chosen.rms for each in attempts), ROUNDING)
        good = [each for each in attempts if each.chosen.rms <= 4 * least]
        best = min(
            good, key=lambda each: (*_complexity(each), each.reading.swapped, _foot_rank(each))
        )
        twins = [each for each in good if _complexity(each)[:2] == _complexity(best)[:2]]
        is_rotated = best.chosen.model.rotation is None
        return best, is_rotated and len({each.reading.swapped for each in twins}) > 1

    def _read(self, reading: Reading) -> ControlPoints:
        numbers = self._numbers.given
        return replace(self._numbers, given=reading.in_metres(numbers.real, numbers.imag))

    def _readings(self) -> list[Reading]:
        rough = [robust_similarity(self._read(Reading(swapped))) for swapped in (False, True)]
        least = max(min(usual_miss(misses) for _, misses in rough), ROUNDING)
        readings = []
        for swapped, (factor, misses) in zip((False, True), rough):
            if usual_miss(misses) > _HOPELESS * least:
                continue
            in_feet = abs(abs(factor) * FOOT - 1) < 0.1
            units = (FOOT, US_SURVEY_FOOT) if in_feet else (1.0,)
            readings += [Reading(swapped, metres) for metres in units]
        return readings

    def _attempt(self, reading: Reading) -> Attempt:
        self._check()
        points = self._read(reading)
        kept = sound_points(points, self._check)
        full = adjust(points.subset(kept), FULL_MODEL)
        if kept.all() and len(points) <= _FEW_POINTS and full.rms > ROUNDING:
            others = ~np.eye(len(points), dtype=bool)
            blunder = lone_blunder(full, [self._simple_fits(points, each) for each in others])
            if blunder is not None:
                kept = others[blunder]
                if kept.sum() < MIN_POINTS:
                    return _of_two_points(reading, points, kept, self._standards)
                full = adjust(points.subset(kept), FULL_MODEL)
        return Attempt(reading, points, kept, full, simplest(full, self._standards))

    def _simple_fits(self, points: ControlPoints, which: Array) -> list[tuple[float, int]]:
        count = int(which.sum())
        fits = [
            (float(np.sum(np.abs(each[which]) ** 2)), 2 * count) for each in self._known_residuals
        ]
        if count >= MIN_POINTS:
            rotated = [Model(points.middle[0], None, None)]
            for models in [*unrotated_models(self._standards), rotated]:
                solution = best_of(points.subset(which), models)
                fits.append((solution.squares, solution.freedom))
        return [fit for fit in fits if math.isfinite(fit[0])]


def _of_two_points(
    reading: Reading, points: ControlPoints, kept: Array, standards: Sequence[Standard]
) -> Attempt:
    """Only a known grid shows a blunder among three points. The other two fix its false origin."""
    solution = best_of(points.subset(kept), next(unrotated_models(standards)))
    return Attempt(reading, points, kept, solution, solution)


def _complexity(attempt: Attempt) -> tuple[int, bool, int]:
    model = attempt.chosen.model
    return int(np.sum(~attempt.kept)), model.rotation is None, model.unknowns


def _foot_rank(attempt: Attempt) -> tuple[int, float]:
    """Rank two kinds of foot: by the rounder scale, and else by the residuals."""
    return len(f"{attempt.chosen.scale:.7f}".rstrip("0")), round(attempt.chosen.rms, 6)
