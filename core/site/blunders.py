"""Finds the control points that do not go with the others."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from ..numerics.arrays import Array
from .adjustment import FULL_MODEL, ControlPoints, Solution, adjust, solved
from .statistics import f_quantile, log_combinations, log_f_tail

#: The chance that sound points with normal errors have one of them flagged.
FALSE_ALARMS = 0.001
#: No coordinate is taken to be better than this, in metres.
_LEAST_NOISE = 0.0005
#: Blunders hide each other, so this many more points are tried after the last one found.
_LOOK_AHEAD = 5
#: A point is first set aside if it misses by this many times what most do.
_GROSS = 10
_PAIRS = 300


def robust_similarity(points: ControlPoints) -> tuple[complex, Array]:
    """Return the scale·exp(i·rotation) through two points that suits most, and every miss."""
    places, given = points.projected(points.middle[0]), points.given
    if len(points) ** 2 <= 2 * _PAIRS:
        first, second = np.triu_indices(len(points), 1)
    else:
        first, second = np.random.default_rng(0).integers(len(points), size=(2, _PAIRS))
    best = (math.inf, 1 + 0j, np.zeros(len(points)))
    for a, b in zip(first.tolist(), second.tolist()):
        if places[a] != places[b]:
            factor = (given[b] - given[a]) / (places[b] - places[a])
            misses = np.abs(given - given[a] - factor * (places - places[a]))
            if (usual := usual_miss(misses)) < best[0]:
                best = (usual, complex(factor), misses)
    return best[1:]


def sound_points(points: ControlPoints, check: Callable[[], None]) -> Array:
    """Tell which points to keep. The worst are left out for as long as the rest then fit better
    than chance allows. `check` is called between the steps, and may raise to stop them."""
    kept = np.ones(len(points), bool)
    solution = adjust(points, FULL_MODEL)
    misses = robust_similarity(points)[1]
    plausible = misses <= _GROSS * max(usual_miss(misses), _LEAST_NOISE)
    if not plausible.all():
        rest = adjust(points.subset(plausible), FULL_MODEL)
        if _is_better(rest, solution):
            kept, solution = plausible, rest
    trial, rest = kept.copy(), solution
    while trial.sum() > max(_majority(len(points)), kept.sum() - _LOOK_AHEAD):
        check()
        trial[np.flatnonzero(trial)[_gains(rest).argmax()]] = False
        rest = adjust(points.subset(trial), FULL_MODEL)
        if _is_better(rest, solution):
            kept, solution = trial.copy(), rest
    return kept | _agree(solution, points)


def lone_blunder(full: Solution, fits: Sequence[Sequence[tuple[float, int]]]) -> int | None:
    """Find a blunder among points too few for `sound_points`, with the help of simpler models.

    `fits` has for each point the sum of squares and the degrees of freedom of such models without
    it. There is no answer unless exactly one point stands out.
    """
    limit = math.log(FALSE_ALARMS / len(fits))
    found = []
    for number, without in enumerate(fits):
        for squares, freedom in without:
            ratio = (full.squares - squares) / 2 / _variance(squares, freedom)
            if log_f_tail(ratio, 2, freedom) < limit:
                found.append(number)
                break
    return found[0] if len(found) == 1 else None


def _majority(count: int) -> int:
    return max(count // 2 + 1, min(count - 1, 4), 3)


def usual_miss(misses: Array) -> float:
    """Return the miss that a majority of the points stay within."""
    rank = _majority(len(misses)) - 1
    return float(np.partition(misses, rank)[rank])


def _variance(squares: float, freedom: int) -> float:
    return max(squares / freedom, _LEAST_NOISE**2)


def _is_better(rest: Solution, before: Solution) -> bool:
    """Test the points left out as one group, allowing for all the ways to choose as many."""
    count = len(before.points) - len(rest.points)
    ratio = (before.squares - rest.squares) / (2 * count) / _variance(rest.squares, rest.freedom)
    chance = log_f_tail(ratio, 2 * count, rest.freedom)
    chance += log_combinations(len(before.points), count)
    return chance < math.log(FALSE_ALARMS / 2**count if count <= _LOOK_AHEAD else FALSE_ALARMS)


def _gains(solution: Solution) -> Array:
    """Return how far the sum of squares falls without each point."""
    residuals = solution.residuals(solution.points)
    return np.asarray((residuals.conj() * solution.left_out_misses()).real)


def _agree(solution: Solution, points: ControlPoints) -> Array:
    """Tell which points the solution predicts, such as a sound one far from all others."""
    misses = solution.residuals(points)
    costs = (misses.conj() * solved(np.eye(2) + solution.leverages(points), misses)).real
    limit = f_quantile(FALSE_ALARMS / len(points), 2, solution.freedom)
    return np.asarray(costs / 2 < limit * _variance(solution.squares, solution.freedom))
