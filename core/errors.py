"""The errors this package raises, and the checks that raise them."""

from __future__ import annotations

import math
from typing import Any

from .translation import tr


class GaussKruegerError(ValueError):
    """Bad input. The message names the cause and the remedy."""


class LimitError(GaussKruegerError):
    """The work asked for is past a stated limit."""


class Canceled(Exception):
    """The user has stopped the run."""


def finite(name: str, value: Any) -> float:
    """Return `value` as a float, or refuse it by `name`."""
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise GaussKruegerError(
            tr("The {name} is {value!r}. Give a finite number.", name=name, value=value)
        )
    return number


def positive(name: str, value: Any) -> float:
    """Return `value` as a float above zero, or refuse it by `name`."""
    number = finite(name, value)
    if number <= 0:
        raise GaussKruegerError(
            tr("The {name} is {value:g}. Give a number greater than zero.", name=name, value=number)
        )
    return number


def within(name: str, value: Any, low: float, high: float) -> float:
    """Return `value` as a float from `low` to `high`, or refuse it by `name`."""
    number = finite(name, value)
    if not low <= number <= high:
        raise GaussKruegerError(
            tr(
                "The {name} is {value:.12g}. Give a number from {low:.12g} to {high:.12g}.",
                name=name,
                value=number,
                low=low,
                high=high,
            )
        )
    return number
