"""A sheet's grid lines with their figures, and the ticks of the neighbouring zone's grid."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from qgis.core import QgsGeometry, QgsPointXY

from ...core.maps.kilometres import grid_label, grid_lines
from ...core.maps.label_space import depth
from ...core.maps.neatline import Crossing, Edge, Neatline
from ...core.numerics.arrays import Array
from ...core.numerics.boxes import Box
from ...core.translation import tr
from .marks import OUTER_TICK, Marks, Stroke, as_complex, as_points, places_beside
from .subject import Neighbour
from .text import NEIGHBOUR_INK, Type

FIGURES, _NEIGHBOURS_FIGURES = Type(7.5), Type(6.5, NEIGHBOUR_INK)
_GRID_INK, _FAINT_GRID_INK = "#3a3a3a", "#8c8c8c"
#: Grid lines reach so many millimetres beyond the neatline.
_TICK = 1.2
#: A grid line gets its figure on an edge if the sine of the angle between them is at least this.
_STEEP = 0.4


class GridMarks:
    """The marks of a grid whose lines are `spacing` units apart."""

    def __init__(self, neatline: Neatline, spacing: Fraction) -> None:
        self._neatline, self._spacing = neatline, spacing
        self._figures = [
            figure
            for edge in neatline.edges
            for figure in self._figures_on(edge, neatline.to_grid(edge.points))
        ]

    @property
    def band(self) -> float:
        """The width that the figures need round the map."""
        depths = [depth(FIGURES.measure(text), at.outward) for text, at in self._figures]
        return _TICK + max(depths, default=4) + 0.8

    def add_lines(self, marks: Marks, faint: bool) -> None:
        """Draw the grid across the map."""
        neatline = self._neatline
        box = Box.around(*neatline.to_grid(neatline.ring()))
        reach = 2 * _TICK / neatline.millimetres
        colour = _FAINT_GRID_INK if faint else _GRID_INK
        for line in grid_lines(neatline.frame, box, self._spacing, None):
            start, end = line.paths[0]
            beyond = reach * np.sign(end - start)
            ends = neatline.from_grid(*np.array([start - beyond, end + beyond]).T)
            inside = QgsGeometry.fromPolylineXY(as_points(ends)).intersection(marks.area)
            for part in inside.asGeometryCollection():
                if part.length() > 0:
                    points = as_complex(part.extendLine(_TICK, _TICK).asPolyline())
                    width = 0.18 if line.major else 0.1
                    marks.add_stroke(tr("Grid lines"), Stroke(points, width, colour))

    def add_figures(self, marks: Marks) -> None:
        """Name the lines where they leave the map."""

        def is_off_map(centre: complex) -> bool:
            point = QgsGeometry.fromPointXY(QgsPointXY(centre.real, centre.imag))
            return bool(marks.area.distance(point) > _TICK)

        for text, at in self._figures:
            distance = _TICK + 0.2 + depth(FIGURES.measure(text), at.outward) / 2
            centres = filter(is_off_map, places_beside(at, distance, 5))
            marks.add_figure(tr("Grid lines"), text, FIGURES, centres)

    def add_neighbour(self, marks: Marks, neighbour: Neighbour) -> None:
        """Tick the next zone's grid lines where, if they were drawn, they would leave the frame."""
        group, meridian = tr("Neighbouring zone"), self._neatline.frame.grid.central_meridian
        for edge in marks.edges:
            outer = edge.offset(marks.outside)
            theirs = neighbour.grid.forward(*self._degrees(outer.points))
            for text, at in self._figures_on(outer, theirs):
                lon = self._degrees(np.array([at.point]))[0][0]
                if np.sin(np.radians(lon - meridian)) * neighbour.side > 0:
                    tick = at.point + at.outward * np.array([0, OUTER_TICK])
                    marks.add_stroke(group, Stroke(tick, 0.25, NEIGHBOUR_INK))
                    marks.add_outer_figure(group, text, _NEIGHBOURS_FIGURES, at, 4)

    def _degrees(self, points: Array) -> tuple[Array, Array]:
        return self._neatline.frame.to_degrees(*self._neatline.to_grid(points))

    def _figures_on(self, edge: Edge, grid: Sequence[Array]) -> list[tuple[str, Crossing]]:
        """Return the figures of the grid lines that cross an edge, given its coordinates."""
        figures = []
        for values in grid:
            crossings = [
                at
                for at in edge.crossings(values, self._spacing)
                if at.slope * self._neatline.millimetres >= _STEEP
            ]
            for at in crossings:
                is_round = at.value % 10_000 == 0
                full = is_round or at is crossings[0] or at is crossings[-1]
                figures.append((grid_label(at.value, self._spacing, full), at))
        return figures
