"""Steps between lines, as exact fractions so that a thousand of them do not drift."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from ..errors import LimitError, positive
from ..translation import tr

#: The most lines of one graticule or grid, and the most cells.
MAX_LINES, MAX_CELLS = 20_000, 300_000

_SIXTIETHS = (1, 2, 5, 10, 15, 30)
ROUND_ANGLES = (
    *(Fraction(n, 3600) for n in _SIXTIETHS),
    *(Fraction(n, 60) for n in _SIXTIETHS),
    *map(Fraction, (1, 2, 5, 10, 15, 30, 90)),
)
ROUND_LENGTHS = tuple(n * Fraction(10) ** power for power in range(-2, 9) for n in (1, 2, 5))


def angle_step(name: str, degrees: float) -> Fraction:
    """Return the step that a typed number means: 0.016667 is one minute."""
    step = length_step(name, degrees)
    seconds = Fraction(round(step * 3600), 3600)
    return seconds if seconds and abs(step - seconds) < 5e-7 else step


def length_step(name: str, value: float) -> Fraction:
    """Return the step that a typed number means: 0.1 is one tenth."""
    return Fraction(f"{positive(name, value):.12g}")


def round_step(span: float, ladder: Sequence[Fraction], most: int = 12) -> Fraction:
    """Return the finest round step that gives at most so many intervals."""
    return next((step for step in ladder if span / step <= most), ladder[-1])


def major_step(step: Fraction, ladder: Sequence[Fraction], every: int | None) -> Fraction:
    """Return the step of major lines: `every` steps, or a round multiple of at least three."""
    if every is not None:
        return step * int(positive(tr("number of steps between major lines"), every))
    return next((s for s in ladder if s >= 3 * step and s % step == 0), 5 * step)


def multiples(step: Fraction, low: float, high: float) -> range:
    """Return the numbers of the steps from `low` to `high`, allowing for their rounding."""
    slack = Fraction(1e-13 * max(abs(low), abs(high), 1))
    return range(
        math.ceil((Fraction(low) - slack) / step), math.floor((Fraction(high) + slack) / step) + 1
    )


def check_count(*ranges: range) -> None:
    """Refuse more lines than the limit."""
    count = sum(max(numbers.stop - numbers.start, 0) for numbers in ranges)
    if count > MAX_LINES:
        raise LimitError(
            tr(
                "That would be {count:,} lines, and the limit is {limit:,}. "
                "Give a larger step or a smaller extent.",
                count=count,
                limit=MAX_LINES,
            )
        )
