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


@dataclass
class Fit:
    """How a label keeps clear of the others. Texts run along the frame, rightwards or upwards."""

    #: The part of the text that is at its point: the "start", the "middle" or the "end".
    align: str = "middle"
    #: How long on the map its text may be, if another may be in its way.
    room: float | None = None
    #: By how many of the margin's three rows it moves if its text is longer than that.
    tier: int = 0


def fits(labels: Sequence[FrameLabel]) -> list[Fit]:
    """Turn two labels apart where they meet, and give a crowd of them rows to move to."""
    found = [Fit() for _ in labels]
    rows = {side: _in_reading_order(labels, side) for side in _SIDES}
    ends = [labels[row[at]].point for row in rows.values() if row for at in (0, -1)]
    reach = _CLOSE * max((abs(a - b) for a in ends for b in ends), default=0)
    for row in rows.values():
        between = [abs(labels[a].point - labels[b].point) for a, b in zip(row, row[1:])]
        gaps = [math.inf, *between, math.inf]
        letters = [0, *(len(labels[at].line.label) for at in row), 0]
        for rank, at in enumerate(row if between else []):
            previous, own, following = letters[rank : rank + 3]
            a_letter = min(gaps[rank] / (previous + own), gaps[rank + 1] / (own + following))
            found[at] = Fit("middle", 2 * own * a_letter, rank % 3)
        for rank, (first, second) in enumerate(zip(row, row[1:])):
            before, gap, after = gaps[rank : rank + 3]
            if gap < reach and min(before, after) > 1.5 * reach:
                found[first], found[second] = Fit("end"), Fit("start")
    for level, upright_end, upright_way in (("bottom", 0, "start"), ("top", -1, "end")):
        for upright, level_end, level_way in (("left", 0, "start"), ("right", -1, "end")):
            if rows[level] and rows[upright]:
                first, second = rows[level][level_end], rows[upright][upright_end]
                if abs(labels[first].point - labels[second].point) < reach:
                    _turn_inwards(found[first], level_way, [found[at] for at in rows[level]])
                    _turn_inwards(found[second], upright_way, [found[at] for at in rows[upright]])
    return found


def _turn_inwards(fit: Fit, way: str, row: list[Fit]) -> None:
    """Turn the label at a corner away from it, unless it has made way for its neighbour."""
    if fit.align == "middle":
        fit.align = way
        if fit.room is not None:  # it now reaches half as far again towards that neighbour
            neighbour = row[1 if way == "start" else -2]
            fit.room, fit.tier = fit.room / 1.5, 2 if neighbour.tier == 1 else 1


def _in_reading_order(labels: Sequence[FrameLabel], side: str) -> list[int]:
    """Return the positions of the labels on a side."""
    along = {
        at: label.point.real if side in ("top", "bottom") else label.point.imag
        for at, label in enumerate(labels)
        if label.side == side
    }
    return sorted(along, key=along.__getitem__)
