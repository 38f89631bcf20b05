"""What is drawn on and around the map: the grids, the minute bar and their figures.

From the map outwards come the neatline, a band with the grid's figures, the minute bar, the heavy
outer frame, the neighbouring zone's ticks, and longitudes and latitudes. All is in millimetres from
the middle of the frame, so that its size is known before the paper is chosen.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from qgis.core import Qgis, QgsGeometry, QgsPointXY

from ...core.errors import LimitError
from ...core.maps.graticule import Network
from ...core.maps.kilometres import grid_label, grid_lines
from ...core.maps.label_space import LabelSpace, depth
from ...core.maps.neatline import Crossing, Edge, Neatline, bounds, spaced
from ...core.maps.paper import MINUTE, bar_step, exact_angle, grid_step, label_step
from ...core.maps.steps import ROUND_ANGLES, round_step
from ...core.notation.angles import map_label
from ...core.numerics.arrays import Array
from ...core.numerics.boxes import Box
from ...core.translation import tr
from .page import polygon_of
from .subject import Neighbour, Subject
from .text import GRATICULE_INK, INK, NEIGHBOUR_INK, Type

_TICK, _BAR, _BAR_TO_FRAME, _HEAVY, _OUTER_TICK = 1.2, 0.9, 1.3, 0.8, 1.6
_FINE = 0.13
_GRID_INK, _FAINT_GRID_INK = "#3a3a3a", "#8c8c8c"
FIGURES, _NEIGHBOURS_FIGURES = Type(7.5), Type(6.5, NEIGHBOUR_INK)
_CORNERS, _DEGREES = Type(7.5, bold=True), Type(7)
#: A grid line gets its figure on an edge if the sine of the angle between them is at least this.
_STEEP = 0.4
#: From this scale on, the sheet shows meridians and parallels too.
_SMALL_SCALE = 500_000
_CLOSEST_LINES = 8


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


class Border:
    """`strokes` and `figures` hold the marks by the name of their group in the layout."""

    def __init__(self, subject: Subject, neatline: Neatline) -> None:
        self.neatline = neatline
        self.strokes: dict[str, list[Stroke]] = {}
        self.figures: dict[str, list[Figure]] = {}
        self.spacing = _spacing(subject, neatline)
        self.neighbours = subject.neighbours()
        #: The divisions of the minute bar along a "parallel" and a "meridian".
        self.divisions = {
            kind: bar_step(edge.span, edge.length) for kind, edge in self._longest().items()
        }
        self._space = LabelSpace()
        self._area = polygon_of(neatline.ring()).simplify(1e-3)
        self._has_graticule = neatline.is_polar_cap or neatline.scale >= _SMALL_SCALE
        wanted = [
            figure
            for edge in neatline.edges
            for figure in self._grid_figures(edge, neatline.to_grid(edge.points))
        ]
        depths = [depth(FIGURES.measure(text), at.outward) for text, at in wanted]
        self._band = _TICK + max(depths, default=4) + 0.8
        self._outside = self._band + _BAR + _BAR_TO_FRAME + _HEAVY
        #: The heavy line round it all.
        self.outer_frame = self._outline(self._outside - _HEAVY / 2, _HEAVY)
        self._edges = [edge for edge in neatline.edges if edge.has_room(self._outside + 10)]
        self._add_grid()
        self._add_minute_bar()
        self._add_corners()
        for text, at in wanted:
            self._add_grid_figure(text, at)
        self._add_degrees()
        for neighbour in self.neighbours:
            self._add_neighbour(neighbour)
        if self._has_graticule:
            self._add_graticule()

    def extent(self) -> Box:
        """Return the box around everything."""
        corners = [
            complex(*corner)
            for figures in self.figures.values()
            for figure in figures
            for corner in (figure.box[:2], figure.box[2:])
        ]
        return bounds(np.append(self._outline(self._outside + _OUTER_TICK, 0).points, corners))

    def _longest(self) -> dict[str, Edge]:
        return {edge.kind: edge for edge in sorted(self.neatline.edges, key=lambda e: e.length)}

    def _grown(self, distance: float) -> QgsGeometry:
        return self._area.buffer(distance, 8, Qgis.EndCapStyle.Flat, Qgis.JoinStyle.Miter, 2.5)

    def _outline(self, distance: float, width: float) -> Stroke:
        ring = self._grown(distance).asPolygon()[0][:-1]
        return Stroke(_complex(ring), width, closed=True)

    def _stroke(self, group: str, stroke: Stroke) -> None:
        self.strokes.setdefault(group, []).append(stroke)

    def _figure(
        self, group: str, text: str, style: Type, centres: Iterable[complex], on_map: bool = False
    ) -> None:
        if box := self._space.take(style.measure(text), centres):
            self.figures.setdefault(group, []).append(Figure(text, style, box, on_map))

    def _add_outer_figure(self, group: str, text: str, style: Type, at: Crossing) -> None:
        """Put a figure beyond a place on the outer frame. Those between corners keep to it."""
        beyond = _OUTER_TICK + 0.2 if self.neighbours else 0.8
        size = style.measure(text)
        centre = at.point + at.outward * (beyond + depth(size, at.outward) / 2)
        shifts = [0j] if style is _DEGREES else _shifts(at, 20 if style is _CORNERS else 7)
        self._figure(group, text, style, (centre + shift for shift in shifts))

    def _add_grid(self) -> None:
        neatline, window = self.neatline, self._grown(_TICK)
        box = Box.around(*neatline.to_grid(neatline.ring()))
        reach = 2 * _TICK / neatline.millimetres
        colour = _FAINT_GRID_INK if self._has_graticule else _GRID_INK
        for line in grid_lines(neatline.frame, box, self.spacing, None):
            start, end = line.paths[0]
            beyond = reach * np.sign(end - start)
            ends = neatline.from_grid(*np.array([start - beyond, end + beyond]).T)
            inside = QgsGeometry.fromPolylineXY(_points(ends)).intersection(window)
            for part in inside.asGeometryCollection():
                if part.length() > 0 and part.intersects(self._area):
                    width = 0.18 if line.major else 0.1
                    self._stroke(tr("Grid"), Stroke(_complex(part.asPolyline()), width, colour))

    def _grid_figures(self, edge: Edge, grid: Sequence[Array]) -> list[tuple[str, Crossing]]:
        """Return the figures of the grid lines that cross an edge, given its coordinates."""
        figures = []
        for values in grid:
            crossings = [
                at
                for at in edge.crossings(values, self.spacing)
                if at.slope * self.neatline.millimetres >= _STEEP
            ]
            for at in crossings:
                is_round = at.value % 10_000 == 0
                full = is_round or at is crossings[0] or at is crossings[-1]
                figures.append((grid_label(at.value, self.spacing, full), at))
        return figures

    def _add_grid_figure(self, text: str, at: Crossing) -> None:
        centre = at.point + at.outward * (
            _TICK + 0.2 + depth(FIGURES.measure(text), at.outward) / 2
        )
        centres = (centre + shift for shift in _shifts(at, 5))
        self._figure(tr("Grid"), text, FIGURES, filter(self._is_in_band, centres))

    def _is_in_band(self, centre: complex) -> bool:
        return bool(self._area.distance(QgsGeometry.fromPointXY(_points([centre])[0])) > _TICK)

    def _add_minute_bar(self) -> None:
        group = tr("Minute bar")
        for distance in (self._band, self._band + _BAR):
            self._stroke(group, self._outline(distance, _FINE))
        for edge in self._edges:
            step = self.divisions[edge.kind]
            inner, outer = edge.offset(self._band), edge.offset(self._band + _BAR)
            self._stroke(group, Stroke(_black_divisions(inner, outer, step), 0))
            if step == MINUTE and edge.length * MINUTE / edge.span >= 30:
                self._stroke(group, Stroke(_ticks(outer, MINUTE / 6, 0.6), _FINE))

    def _add_corners(self) -> None:
        """Carry the frame's meridians and parallels across the band, and name them."""
        group = tr("Minute bar")
        for edge in () if self.neatline.is_polar_cap else self._edges:
            for end in (0, -1):
                if edge.kind == "meridian" and abs(exact_angle(edge.along[end])) == 90:
                    continue
                corner, outward = complex(edge.points[end]), complex(edge.outward[end])
                line = corner + outward * np.array([0, self._band + _BAR])
                self._stroke(group, Stroke(line, _FINE))
                self._space.block(bounds(line))
                value = exact_angle(float(edge.along[end]))
                at = Crossing(value, corner + outward * self._outside, outward, 0)
                text = _corner_label(edge, value, self.neatline.box)
                self._add_outer_figure(group, text, _CORNERS, at)

    def _add_degrees(self) -> None:
        for edge in self._edges:
            outer = edge.offset(self._outside)
            for at in outer.crossings(edge.along, self._label_step(edge.kind)):
                text = _angle_label(edge, at.value)
                if at.value % 1:  # the corners have the degrees and the hemisphere
                    text = text.partition("°")[2][:-1]
                self._add_outer_figure(tr("Minute bar"), text, _DEGREES, at)

    def _label_step(self, kind: str) -> Fraction:
        edge = self._longest().get(kind)
        if edge is None:  # the parallels of a polar cap
            return round_step(self.neatline.box.height, ROUND_ANGLES, 6)
        step = label_step(edge.span, edge.length)
        return min(max(step, Fraction(10)), Fraction(30)) if self.neatline.is_polar_cap else step

    def _add_neighbour(self, neighbour: Neighbour) -> None:
        """Tick the next zone's grid lines where, if they were drawn, they would leave the frame."""
        group, frame = tr("Neighbouring zone"), self.neatline.frame

        def is_on_its_side(point: complex) -> bool:
            lon, _ = frame.to_degrees(*self.neatline.to_grid(np.array([point])))
            return bool(
                np.sin(np.radians(lon[0] - frame.grid.central_meridian)) * neighbour.side > 0
            )

        for edge in self._edges:
            outer = edge.offset(self._outside)
            theirs = neighbour.grid.forward(*frame.to_degrees(*self.neatline.to_grid(outer.points)))
            for text, at in self._grid_figures(outer, theirs):
                if is_on_its_side(at.point):
                    tick = at.point + at.outward * np.array([0, _OUTER_TICK])
                    self._stroke(group, Stroke(tick, 0.25, NEIGHBOUR_INK))
                    self._add_outer_figure(group, text, _NEIGHBOURS_FIGURES, at)

    def _add_graticule(self) -> None:
        group, neatline = tr("Graticule"), self.neatline
        lon_step, lat_step = self._label_step("parallel"), self._label_step("meridian")
        network = Network(
            neatline.frame.grid, neatline.box, lon_step, lat_step, thinned=neatline.is_polar_cap
        )
        style = Type(7, GRATICULE_INK)
        for line in network.lines():
            (west, south), (east, north) = line.paths[0]
            along = spaced(south, north) if line.kind == "meridian" else spaced(west, east)
            fixed = np.full_like(along, line.value)
            lon, lat = (fixed, along) if line.kind == "meridian" else (along, fixed)
            points = neatline.from_degrees(lon, lat)
            if not any(_is_along(edge, line.kind, line.value) for edge in neatline.edges):
                self._stroke(group, Stroke(points, 0.15, GRATICULE_INK))
                if neatline.is_polar_cap and line.kind == "parallel" and line.inside is not None:
                    place = np.array([line.inside])
                    centres = neatline.from_degrees(place.real, place.imag).tolist()
                    self._figure(group, line.label, style, filter(self._is_inside, centres), True)

    def _is_inside(self, centre: complex) -> bool:
        return abs(centre) < self.neatline.width / 2 - 7


def _spacing(subject: Subject, neatline: Neatline) -> Fraction:
    if subject.spacing is None:
        return grid_step(neatline.millimetres, max(neatline.width, neatline.height))
    if subject.spacing * neatline.millimetres < _CLOSEST_LINES:
        raise LimitError(
            tr(
                "At 1:{scale:,.0f} grid lines {spacing:g} apart are closer on paper than {limit} "
                "mm. Give a larger spacing, or none.",
                scale=neatline.scale,
                spacing=float(subject.spacing),
                limit=_CLOSEST_LINES,
            )
        )
    return subject.spacing


def _black_divisions(inner: Edge, outer: Edge, step: Fraction) -> Array:
    """Return every other division of a bar as one polygon, joined along its inner line."""
    cuts = [float(at.value) for at in inner.crossings(inner.along, step)]
    along = np.unique(np.concatenate([inner.along, cuts]))
    is_black = np.floor((along[:-1] + along[1:]) / 2 / float(step)) % 2 == 0
    ends = np.column_stack([along[:-1], along[1:]]).ravel()
    skyline = np.where(np.repeat(is_black, 2), outer.at(ends), inner.at(ends))
    skyline = skyline[np.append(True, np.diff(skyline) != 0)]
    return np.concatenate([skyline, inner.points[::-1]])


def _ticks(edge: Edge, step: Fraction, length: float) -> Array:
    """Return one line that runs along an edge, and out and back at each tick."""
    points = []
    for at in edge.crossings(edge.along, step):
        points += [at.point, at.point + length * at.outward, at.point]
    return np.array(points or edge.points)


def _shifts(at: Crossing, most: int) -> list[complex]:
    """Return the ways to step aside along an edge, the shortest first."""
    return [1j * at.outward * n / 2 for n in sorted(range(-2 * most, 2 * most + 1), key=abs)]


def _is_along(edge: Edge, kind: str, degrees: float) -> bool:
    return edge.kind == kind and abs((edge.degrees - degrees + 180) % 360 - 180) < 1e-9


def _angle_label(edge: Edge, degrees: Fraction) -> str:
    if edge.kind == "meridian":
        return map_label(degrees, "NS")
    return map_label(180 - (180 - degrees) % 360, "EW")


def _corner_label(edge: Edge, degrees: Fraction, box: Box) -> str:
    """Label a corner, with minutes if any corner has them."""
    text = _angle_label(edge, degrees)
    if degrees % 1 == 0 and any(exact_angle(each) % 1 for each in box):
        return text.replace("°", "°00′")
    return text


def _points(points: Iterable[complex]) -> list[QgsPointXY]:
    return [QgsPointXY(point.real, point.imag) for point in points]


def _complex(points: Iterable[QgsPointXY]) -> Array:
    return np.array([complex(point.x(), point.y()) for point in points])
