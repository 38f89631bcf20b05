"""Chooses the simplest model that the residuals support, and round values where they do."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..zones import UTM
from .adjustment import ControlPoints, Model, Solution, adjust
from .statistics import f_tail

#: The chance of fitting a parameter that the grid does not have.
SIGNIFICANCE = 0.001
#: With three or four points the F test would let any model pass, so the ratio has a limit too.
LARGEST_RATIO = 30
#: Coordinates that are rounded to a millimetre leave an RMS below this, in metres.
ROUNDING = 0.0005
#: A scale outside these, on a distant meridian, is more likely a rotation in disguise.
_USUAL_SCALES = (0.997, 1.003)
#: The steps in which people choose each value, coarsest first.
_ROUND_STEPS = {
    "meridian": (1, 1 / 4, 1 / 12, 1 / 20, 1 / 60, 1 / 100, 1 / 3600, 1e-4),
    "scale": (1e-4, 1e-5, 1e-6),
    "rotation": (1, 1 / 10, 1 / 60),
}
#: A round value counts only if the points rule out one that is off by this share of its step.
_TELLING = 0.1

#: The central meridian and the scale of a grid that is in common use.
Standard = tuple[float, float]


def standard_zones(lon: float) -> list[Standard]:
    """Return the Gauss-Krüger and UTM zones at a longitude, and their neighbours."""
    narrow, wide = 3 * round(lon / 3), UTM.central_meridian(UTM.zone(lon))
    zones = [(narrow + 3.0 * step, 1.0) for step in (0, -1, 1)]
    return zones + [(wide + 6 * step, 0.9996) for step in (0, -1, 1)]


def variance_ratio(squares: float, unknowns: int, full: Solution) -> tuple[float, float]:
    """Return the F ratio of a simpler model against a fuller one, and its chance."""
    extra = full.model.unknowns - unknowns
    ratio = (squares - full.squares) / extra / max(full.squares / full.freedom, 1e-12)
    return ratio, f_tail(ratio, extra, full.freedom)


def is_supported(simple: Solution, full: Solution) -> bool:
    """Tell whether a simpler model fits as well as a fuller one, but for chance."""
    ratio, chance = variance_ratio(simple.squares, simple.model.unknowns, full)
    return simple.rms <= ROUNDING or (chance > SIGNIFICANCE and ratio < LARGEST_RATIO)


def unrotated_models(standards: Sequence[Standard]) -> Iterator[list[Model]]:
    """Yield groups of models that are equally simple, the simplest first."""
    yield [Model(meridian, scale, 0) for meridian, scale in standards]
    yield [Model(None, 1, 0)]
    yield [Model(meridian, None, 0) for meridian in dict(standards)]
    yield [Model(None, None, 0)]


def best_of(points: ControlPoints, models: Sequence[Model]) -> Solution:
    """Return the solution with the least residuals."""
    return min((adjust(points, model) for model in models), key=lambda each: each.squares)


def simplest(full: Solution, standards: Sequence[Standard]) -> Solution:
    """Fit the false origin, then the meridian, the scale and last a rotation, as far as needed."""
    points, unusual = full.points, []
    unrotated = [best_of(points, models) for models in unrotated_models(standards)]
    for solution in unrotated:
        # Against the full model alone, a needed parameter can hide among needless ones.
        fuller = [each for each in unrotated if each.model.unknowns > solution.model.unknowns]
        if all(is_supported(solution, each) for each in [*fuller, full]):
            if _USUAL_SCALES[0] < solution.scale < _USUAL_SCALES[1]:
                return _rounded(solution)
            unusual.append([solution.model])
    own = round(points.middle[0], 2)
    rotated = [[Model(own, 1, None)], [Model(own, None, None)]]
    # Numbers in an unknown unit have an unusual scale, and need no rotation on that account.
    is_unit = not 0.9 < full.scale < 1.1
    groups = unusual + rotated if is_unit else rotated + unusual
    for models in [*groups, [Model(meridian, None, None) for meridian in dict(standards)]]:
        solution = best_of(points, models)
        if is_supported(solution, full):
            return _rounded(solution)
    return _rounded(full)


def _rounded(solution: Solution) -> Solution:
    """Move each fitted value to a round one, where that fits too well to be a coincidence.

    The result keeps its model, because a rounded value has been fitted all the same.
    """
    current = solution
    for name in solution.model.free:
        for step in _ROUND_STEPS[name]:
            value = round(round(getattr(current, name) / step) * step, 12)
            if value <= 0 and name == "scale":
                continue
            exact, beside = (
                adjust(current.points, current.model._replace(**{name: held}))
                for held in (value, value + _TELLING * step)
            )
            if _is_as_good(exact, current) and not is_supported(beside, current):
                current = exact
                break
    return replace(current, model=solution.model)


def _is_as_good(held: Solution, free: Solution) -> bool:
    ratio, chance = variance_ratio(held.squares, held.model.unknowns, free)
    return chance > 10 * SIGNIFICANCE and ratio < LARGEST_RATIO
