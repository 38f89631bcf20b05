"""A line of a map's network, and the labels at its ends."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..numerics.arrays import Array

_SIDES = ("top", "right", "bottom", "left")
#: Labels are in each other's way if they are closer than this share of the frame's diagonal.
_CLOSE = 0.03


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


class FrameLabel(NamedTuple):
    """A line's label at a `point` on one `side` of the frame, turned by degrees clockwise."""

    line: Line
    point: complex
    side: str = "inside"
    rotation: float = 0.0


def frame_label(line: Line, point: complex, outward: complex) -> FrameLabel:
    """Place a label beyond a frame that faces this way, square to it and as level as can be."""
    bearing = math.degrees(math.atan2(outward.real, outward.imag))
    quarter = round(bearing / 90)
    return FrameLabel(line, point, _SIDES[quarter % 4], round(bearing - 90 * quarter, 2) + 0.0)


def alignments(labels: Sequence[FrameLabel]) -> list[str]:
    """Tell which part of each text is at its point: the "start", the "middle" or the "end".

    Texts run along the frame, rightwards or upwards. Two turn away from each other where they meet
    at a corner, or where lines of different kinds end close together.
    """
    found = ["middle"] * len(labels)
    rows = {side: _in_reading_order(labels, side) for side in _SIDES}
    ends = [labels[row[at]].point for row in rows.values() if row for at in (0, -1)]
    reach = _CLOSE * max((abs(a - b) for a in ends for b in ends), default=0)

    def part(first: int, first_way: str, second: int, second_way: str) -> None:
        if abs(labels[first].point - labels[second].point) < reach:
            found[first], found[second] = first_way, second_way

    for row in rows.values():
        for first, second in zip(row, row[1:]):
            if labels[first].line.kind != labels[second].line.kind:
                part(first, "end", second, "start")
    for level, upright_end, upright_way in (("bottom", 0, "start"), ("top", -1, "end")):
        for upright, level_end, level_way in (("left", 0, "start"), ("right", -1, "end")):
            if rows[level] and rows[upright]:
                part(rows[level][level_end], level_way, rows[upright][upright_end], upright_way)
    return found


def _in_reading_order(labels: Sequence[FrameLabel], side: str) -> list[int]:
    """Return the positions of the labels on a side."""
    along = {
        at: label.point.real if side in ("top", "bottom") else label.point.imag
        for at, label in enumerate(labels)
        if label.side == side
    }
    return sorted(along, key=along.__getitem__)
