"""Paper sizes, round scales, and the steps that suit a printed sheet."""

from __future__ import annotations

import math
from fractions import Fraction

from ..numerics.boxes import Box
from .steps import ROUND_ANGLES, ROUND_LENGTHS

#: The short and long sides in millimetres, after ISO 216 and, for 2A0, DIN 476.
PAPERS = {
    "A4": (210, 297),
    "A3": (297, 420),
    "A2": (420, 594),
    "A1": (594, 841),
    "A0": (841, 1189),
    "2A0": (1189, 1682),
}
#: Denominators from 100 to 750,000,000.
ROUND_SCALES = tuple(
    leading * 10**power
    for power in range(7)
    for leading in (100, 150, 200, 250, 300, 400, 500, 750)
)
MINUTE = Fraction(1, 60)
_TENTH_SECOND = Fraction(1, 36_000)
_BAR_STEPS = (MINUTE / 60, MINUTE / 6, MINUTE, *(MINUTE * n for n in (5, 10, 30, 60, 300, 600)))


def grid_step(millimetres: float, frame_size: float) -> Fraction:
    """Return the spacing of a grid whose unit is so long on paper.

    As on topographic sheets it is 1,000 from 1:10,000 to 1:50,000, and 2,000 at 1:100,000.
    """
    widest = min(100.001, frame_size / 2)
    narrowest = min(19.999 if millimetres > 0.003 else 24.999, widest)
    fitting = [step for step in ROUND_LENGTHS if narrowest <= step * millimetres <= widest]
    if not fitting:
        return max(step for step in ROUND_LENGTHS if step * millimetres <= widest)
    return min(fitting, key=lambda step: abs(math.log(step / 1000)))


def bar_step(span: float, length: float) -> Fraction:
    """Return the division of the bar along `span` degrees of that `length`: a minute if it can."""
    has_minutes = span >= 2 * MINUTE or (span > MINUTE and length * MINUTE / span <= 100)
    shortest = MINUTE if has_minutes else 0
    return next(
        (step for step in _BAR_STEPS if step >= shortest and step * length / span >= 4),
        _BAR_STEPS[-1],
    )


def label_step(span: float, length: float) -> Fraction:
    """Return the step between the figures along that bar."""
    division = bar_step(span, length)
    return next(
        (step for step in ROUND_ANGLES if step % division == 0 and step * length / span >= 30),
        ROUND_ANGLES[-1],
    )


def exact_angle(degrees: float) -> Fraction:
    """Return an edge of a frame, to the tenth of a second."""
    return round(degrees / _TENTH_SECOND) * _TENTH_SECOND


def round_box_meant(box: Box) -> Box | None:
    """Return the round box that these numbers mean, if they mean one: 13.6667 is 13°40′."""
    edges = []
    for degrees in box:
        minutes = round(degrees / MINUTE) * MINUTE
        if abs(degrees - exact_angle(degrees)) < 6e-7:
            edges.append(float(exact_angle(degrees)))
        elif abs(degrees - minutes) < 6e-5:
            edges.append(float(minutes))
        else:
            return None
    typed = Box(*edges)
    return typed if typed.width > 0 and typed.height > 0 else None


def rounded_out(box: Box) -> Box:
    """Return a box with round edges that holds this one, and is little larger."""
    edges = []
    for low, high in ((box.west, box.east), (box.south, box.north)):
        finest = ROUND_ANGLES[0] if high - low > 4 * ROUND_ANGLES[0] else _TENTH_SECOND
        step = max((s for s in ROUND_ANGLES if s <= (high - low) / 20), default=finest)
        first = math.floor(low / step + 1e-6)
        last = max(math.ceil(high / step - 1e-6), first + 1)
        edges.append((float(first * step), float(last * step)))
    (west, east), (south, north) = edges
    return Box(west, max(south, -90), east, min(north, 90))
