"""The lines and figures of a sheet's border, and the bands round the map in which they lie.

From the map outwards come the neatline, a band with the grid's figures, the minute bar, the heavy
outer frame, the neighbouring zone's ticks, and longitudes and latitudes. All is in millimetres from
the middle of the frame, so that its size is known before the paper is chosen.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from qgis.core import Qgis, QgsPointXY

from ...core.maps.label_space import LabelSpace, depth
from ...core.maps.neatline import Crossing, Neatline, bounds
from ...core.numerics.arrays import Array
from ...core.numerics.boxes import Box
from .page import polygon_of
from .text import INK, Type

#: The width of the minute bar, and the length of a tick on the outer frame.
BAR, OUTER_TICK = 0.9, 1.6
_BAR_TO_FRAME, _HEAVY = 1.3, 0.8


class Stroke(NamedTuple):
    """A line, or with a `width` of 0 a filled area."""

    points: Array
    width: float
    colour: str = INK
    closed: bool = False


class Figure(NamedTuple):
    """A label that has found its place."""

    text: str
    style: Type
    box: Box
    on_map: bool = False


class Marks:
    """Collects strokes and figures in `groups`, by the name that each has in the layout.

    The minute bar starts at the distance `band` from the neatline, and the frame ends at `outside`.
    """

    def __init__(self, neatline: Neatline, band: float, has_outer_ticks: bool) -> None:
        self.neatline, self.band = neatline, band
        self.outside = band + BAR + _BAR_TO_FRAME + _HEAVY
        self.groups: dict[str, list[Stroke | Figure]] = {}
        self.space = LabelSpace()
        self.area = polygon_of(neatline.ring()).simplify(1e-3)
        #: Those that are long enough to carry a border.
        self.edges = [edge for edge in neatline.edges if edge.has_room(self.outside + 10)]
        #: The heavy line round it all.
        self.outer_frame = self.outline(self.outside - _HEAVY / 2, _HEAVY)
        self._beyond_frame = OUTER_TICK + 0.2 if has_outer_ticks else 0.8

    def outline(self, distance: float, width: float) -> Stroke:
        """Return a line round the map."""
        grown = self.area.buffer(distance, 8, Qgis.EndCapStyle.Flat, Qgis.JoinStyle.Miter, 2.5)
        ring = grown.asPolygon()[0][:-1]
        return Stroke(as_complex(ring), width, closed=True)

    def add_stroke(self, group: str, stroke: Stroke) -> None:
        """Add a line or an area."""
        self.groups.setdefault(group, []).append(stroke)

    def add_figure(
        self, group: str, text: str, style: Type, centres: Iterable[complex], on_map: bool = False
    ) -> None:
        """Put a figure at the first of the centres where it has room, if there is one."""
        if box := self.space.take(style.measure(text), centres):
            self.groups.setdefault(group, []).append(Figure(text, style, box, on_map))

    def add_outer_figure(self, group: str, text: str, style: Type, at: Crossing, play: int) -> None:
        """Put a figure beyond a place on the outer frame: up to `play` aside, or further out."""
        distance = self._beyond_frame + depth(style.measure(text), at.outward) / 2
        further = [at.point + at.outward * (distance + half / 2) for half in range(8 * play)]
        self.add_figure(group, text, style, [*places_beside(at, distance, play), *further])

    def extent(self) -> Box:
        """Return the box around everything."""
        corners = [
            complex(*corner)
            for marks in self.groups.values()
            for mark in marks
            if isinstance(mark, Figure)
            for corner in (mark.box[:2], mark.box[2:])
        ]
        return bounds(np.append(self.outline(self.outside + OUTER_TICK, 0).points, corners))


def places_beside(at: Crossing, distance: float, play: int) -> list[complex]:
    """Return the place so far out from a crossing, and then those up to `play` along the edge."""
    halves = sorted(range(-2 * play, 2 * play + 1), key=abs)
    return [at.point + at.outward * complex(distance, half / 2) for half in halves]


def as_points(points: Iterable[complex]) -> list[QgsPointXY]:
    """Return points on paper as QGIS's."""
    return [QgsPointXY(point.real, point.imag) for point in points]


def as_complex(points: Iterable[QgsPointXY]) -> Array:
    """Undo `as_points`."""
    return np.array([complex(point.x(), point.y()) for point in points])
