"""The errors this package raises, and the checks that raise them."""

from __future__ import annotations

import math
from typing import Any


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
        raise GaussKruegerError(f"The {name} is {value!r}. Give a finite number.")
    return number


def positive(name: str, value: Any) -> float:
    """Return `value` as a float above zero, or refuse it by `name`."""
    number = finite(name, value)
    if number <= 0:
        raise GaussKruegerError(f"The {name} is {number:g}. Give a number greater than zero.")
    return number


def within(name: str, value: Any, low: float, high: float) -> float:
    """Return `value` as a float from `low` to `high`, or refuse it by `name`."""
    number = finite(name, value)
    if not low <= number <= high:
        raise GaussKruegerError(
            f"The {name} is {number:.12g}. Give a number from {low:.12g} to {high:.12g}."
        )
    return number
