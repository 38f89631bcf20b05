"""A sheet's frame of meridians and parallels on paper.

Points on paper are complex numbers in millimetres: the real part to the right, the imaginary down.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..crs.frames import GridFrame
from ..crs.route import Route
from ..numerics.arrays import Array, Pair
from ..numerics.boxes import Box
from .steps import multiples

#: Vertices on a parallel for each degree, and at least on any line: true to 0.01 mm on any paper.
_PER_DEGREE, _LEAST = 2, 65
_BESIDE_POLE = 1e-6


class Crossing(NamedTuple):
    """Where a line of some `value` meets an edge. `slope` is the value's change a millimetre."""

    value: Fraction
    point: complex
    outward: complex
    slope: float


@dataclass(frozen=True)
class Edge:
    """One side of the frame: a "meridian" or "parallel" at `degrees`.

    `along` is the other coordinate at each of the `points`, and `outward` the unit normal there.
    """

    kind: str
    degrees: float
    along: Array
    points: Array
    outward: Array

    @property
    def length(self) -> float:
        """In millimetres."""
        return float(np.abs(np.diff(self.points)).sum())

    @property
    def span(self) -> float:
        """In degrees."""
        return float(self.along[-1] - self.along[0])

    def offset(self, distance: float) -> Edge:
        """Return the edge moved outwards."""
        points = self.points + distance * self.outward
        return Edge(self.kind, self.degrees, self.along, points, self.outward)

    def has_room(self, distance: float) -> bool:
        """Tell whether it can move so far outwards. A parallel close to a pole cannot."""
        return bool((np.diff(self.offset(distance).points) / np.diff(self.points)).real.min() > 0.3)

    def at(self, along: Array) -> Array:
        """Return the points at some longitudes of a parallel, or latitudes of a meridian."""
        return np.interp(along, self.along, self.points)

    def crossings(self, values: Array, step: Fraction) -> Iterator[Crossing]:
        """Yield, in order, the places where `values`, one a point, pass a multiple of `step`."""
        # A multiple on a vertex turns up twice, and so does one where a ring closes.
        seen: set[tuple[int, complex]] = set()
        for at in np.flatnonzero(np.abs(np.diff(values)) > 0).tolist():
            start, end = float(values[at]), float(values[at + 1])
            chord = complex(self.points[at + 1] - self.points[at])
            numbers = multiples(step, min(start, end), max(start, end))
            for number in numbers if start < end else reversed(numbers):
                share = (float(number * step) - start) / (end - start)
                point = complex(self.points[at]) + share * chord
                if not any(n == number and abs(point - other) < 1e-3 for n, other in seen):
                    seen.add((number, point))
                    slope = abs((end - start) / chord)
                    yield Crossing(number * step, point, complex(self.outward[at]), slope)


class Neatline:
    """The frame around a `box` of degrees, which `route` takes to the grid `frame`.

    The middle of the frame is the paper's origin. Its middle meridian is upright, as on
    topographic sheets; a polar cap has grid north up.
    """

    def __init__(self, route: Route, frame: GridFrame, box: Box, scale: float) -> None:
        self.route, self.frame, self.box, self.scale = route, frame, box, scale
        #: The millimetres on paper of one unit of the grid.
        self.millimetres = 1000 * frame.metres / scale
        #: Degrees clockwise, as a layout's map takes it.
        self.rotation = round(-_bearing(self._up()), 9) + 0.0
        self._turn = cmath.rect(self.millimetres, -math.radians(self.rotation))
        #: The stored coordinates at the paper's origin.
        self.centre = 0j
        around = bounds(np.concatenate([edge.points for edge in self._edges()]))
        middle = complex(around.west + around.east, around.south + around.north) / 2
        self.centre = middle.conjugate() / self._turn
        self.width, self.height = around.width, around.height
        self.edges = list(self._edges())

    @property
    def is_polar_cap(self) -> bool:
        """Whether the frame is one parallel, round a pole."""
        return self.box.width >= 360

    @property
    def grid_north(self) -> float:
        """The bearing of grid north from the second stored axis: 180° in a grid of southings."""
        x, y = self.frame.from_metres(np.zeros(1), np.ones(1))
        return _bearing(complex(x[0], y[0]))

    @property
    def is_mirrored(self) -> bool:
        """Whether east is to the left of north, as in Li and Bian's Antarctic."""
        x, y = self.frame.from_metres(np.array([1.0, 0]), np.array([0.0, 1]))
        return bool(x[0] * y[1] < x[1] * y[0])

    def ring(self) -> Array:
        """Return the outline, with no point repeated."""
        pieces = []
        for edge in self.edges:
            is_west = edge.kind == "meridian" and edge.degrees == self.box.west
            is_north = edge.kind == "parallel" and edge.degrees == self.box.north
            pieces.append(edge.points[::-1] if is_west or is_north else edge.points)
        ring = np.concatenate(pieces)
        return ring[np.abs(ring - np.roll(ring, 1)) > 1e-9]

    def from_grid(self, x: Array, y: Array) -> Array:
        """Return the points on paper of stored coordinates."""
        return np.conj((x + 1j * y - self.centre) * self._turn)

    def to_grid(self, points: Array) -> Pair:
        """Undo `from_grid`."""
        stored = np.conj(points) / self._turn + self.centre
        return stored.real.copy(), stored.imag.copy()

    def from_degrees(self, lon: Array, lat: Array) -> Array:
        """Return the points on paper of longitudes and latitudes."""
        return self.from_grid(*self.route.move(lon, lat))

    def _up(self) -> complex:
        if self.is_polar_cap:
            return cmath.rect(1, math.radians(90 - self.grid_north))
        lon, lat = (self.box.west + self.box.east) / 2, (self.box.south + self.box.north) / 2
        nudge = self.box.height / 100
        x, y = self.route.move(np.full(2, lon), np.array([lat - nudge, lat + nudge]))
        return complex(x[1] - x[0], y[1] - y[0])

    def _edges(self) -> Iterator[Edge]:
        """Yield the south, east, north and west edges, as far as the frame has them."""
        west, south, east, north = self.box
        for lat, lon, inward in ((south, east, 1), (north, west, -1)):
            if abs(lat) < 90:
                yield self._edge("parallel", lat, inward * self.box.height / 1000)
            if not self.is_polar_cap:
                yield self._edge("meridian", lon, -inward * self.box.width / 1000)

    def _edge(self, kind: str, degrees: float, nudge: float) -> Edge:
        west, south, east, north = self.box
        # Meridians stop short of a pole, so that the outline holds in longitude and latitude too.
        south, north = max(south, _BESIDE_POLE - 90), min(north, 90 - _BESIDE_POLE)
        along = spaced(west, east) if kind == "parallel" else spaced(south, north)
        fixed = np.full_like(along, degrees)
        points, inner = (
            self.from_degrees(along, each) if kind == "parallel" else self.from_degrees(each, along)
            for each in (fixed, fixed + nudge)
        )
        normal = 1j * np.gradient(points, edge_order=2)
        normal /= np.abs(normal)
        middle = len(along) // 2
        if ((inner[middle] - points[middle]) / normal[middle]).real > 0:
            normal = -normal
        return Edge(kind, degrees, along, points, normal)


def spaced(start: float, end: float) -> Array:
    """Return enough degrees between two to draw a meridian or parallel through them."""
    return np.linspace(start, end, _LEAST + 2 * _PER_DEGREE * round(abs(end - start) / 2))


def bounds(points: Array) -> Box:
    """Return the box around points on paper. Its `south` is the top."""
    return Box.around(points.real, points.imag)


def _bearing(direction: complex) -> float:
    return math.degrees(math.atan2(direction.real, direction.imag))
