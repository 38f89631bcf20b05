"""Lines of round easting and northing, labelled as on topographic sheets."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from ..crs.frames import GridFrame
from ..numerics.boxes import Box
from .lines import Line
from .steps import check_count, major_step, multiples

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_POWERS_OF_TEN = tuple(Fraction(10) ** power for power in range(-2, 9))


def grid_label(value: Fraction, step: Fraction, full: bool) -> str:
    """Give the tens and units of kilometres, after the raised leading digits if `full`.

    >>> [grid_label(Fraction(5_410_000), Fraction(1000), full) for full in (True, False)]
    ['⁵⁴10', '10']
    """
    sign = "−" if value < 0 else ""
    if step >= 100_000:
        return f"{sign}{float(abs(value) / 1000):.10g}"
    leading, kilometres = divmod(abs(value) / 1000, 100)
    decimals = next((n for n in range(6) if step * 10**n % 1000 == 0), 6)
    width = 3 + decimals if decimals else 2
    raised = str(leading).translate(_RAISED) if full and leading else ""
    return f"{sign}{raised}{float(kilometres):0{width}.{decimals}f}"


def grid_lines(frame: GridFrame, box: Box, step: Fraction, major_every: int | None) -> list[Line]:
    """Return the lines in a box, both in the stored coordinates of a grid."""
    spans = multiples(step, box.west, box.east), multiples(step, box.south, box.north)
    check_count(*spans)
    major = major_step(step, _POWERS_OF_TEN, major_every)
    lines = []
    for axis, span in enumerate(spans):
        kind = "easting" if frame.axes[axis] in "ew" else "northing"
        for number in span:
            value = number * step
            path = np.array([box[:2], box[2:]], float)
            path[:, axis] = float(value)
            is_major = value % major == 0
            label = grid_label(value, step, is_major or number in (span[0], span[-1]))
            lines.append(Line(kind, float(value), label, is_major, [path]))
    return lines
