"""A line of a map's network, and the places where it is labelled."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..numerics.arrays import Array


@dataclass(frozen=True)
class Line:
    """`paths` are straight in the coordinates that the line keeps constant.

    `ends` are those that lie on the frame, each with a second point further along the line.
    `inside` is where to label a line that has none.
    """

    kind: str
    value: float
    label: str
    major: bool
    paths: list[Array]
    ends: tuple[tuple[complex, complex], ...] = ()
    inside: complex | None = None


class Placement(NamedTuple):
    """The side of the frame that a label is on, and its rotation in degrees clockwise."""

    side: str
    rotation: float


def placement(outward: complex) -> Placement:
    """Place a label beyond a frame that faces this way, square to it and as level as can be."""
    bearing = math.degrees(math.atan2(outward.real, outward.imag))
    quarter = round(bearing / 90)
    side = ("top", "right", "bottom", "left")[quarter % 4]
    return Placement(side, round(bearing - 90 * quarter, 2) + 0.0)
