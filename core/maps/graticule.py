"""Which meridians, parallels and cells a graticule has, in longitude and latitude."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product

import numpy as np

from ..errors import LimitError
from ..grid import GaussKrueger
from ..notation.angles import map_label
from ..numerics.boxes import Box
from ..translation import tr
from .lines import Line
from .steps import MAX_CELLS, ROUND_ANGLES, check_count, major_step, multiples

#: 66°33′, as atlases draw it. The true one drifts by 15 m a year.
POLAR_CIRCLE = Fraction(6655, 100)
#: Thinned meridians end before they are closer than this share of the cap's radius.
_CLOT = 0.05
#: A latitude just off the equator, which picks one lip where the map is torn.
_TINY = 1e-300


@dataclass(frozen=True)
class Network:
    """The lines in a `box` of degrees. Meridians are multiples of the step from Greenwich."""

    grid: GaussKrueger
    box: Box
    lon_step: Fraction
    lat_step: Fraction
    major_every: int | None = None
    decimal_labels: bool = False
    thinned: bool = False
    polar_circle: bool = False
    #: Whether the parallel along the box's edge is drawn even if it is no multiple of the step.
    rim: bool = False

    def lines(self) -> Iterator[Line]:
        """Yield the meridians from west to east, then the parallels from south to north."""
        longitudes, latitudes = self._values
        lon_major, lat_major = (
            major_step(step, ROUND_ANGLES, self.major_every)
            for step in (self.lon_step, self.lat_step)
        )
        for lon in longitudes:
            yield self._meridian(lon, lon_major)
        for lat in latitudes:
            yield self._parallel("parallel", lat, lat % lat_major == 0)
        for lat in self._polar_circles:
            yield self._parallel("polar circle", lat, False)

    @property
    def line_count(self) -> int:
        """How many lines there are."""
        return sum(map(len, self._values)) + len(self._polar_circles)

    def cells(self) -> Iterator[tuple[Box, str]]:
        """Return the cells, each with the label of its south-west corner."""
        west, south, east, north = (Fraction(f"{edge:.12g}") for edge in self.box)
        longitudes, latitudes = self._values
        columns = sorted({west, east, *longitudes})
        if self._is_round and longitudes:
            columns = [*longitudes, longitudes[0] + 360]
        rows = sorted({south, north, *latitudes})
        columns, rows = _distinct(columns), _distinct(rows)
        if (count := (len(columns) - 1) * (len(rows) - 1)) > MAX_CELLS:
            raise LimitError(
                tr(
                    "That would be {count:,} cells, and the limit is {limit:,}. "
                    "Give larger steps or a smaller extent, or skip the cells.",
                    count=count,
                    limit=MAX_CELLS,
                )
            )
        across = [(float(a), float(b), self._label(a, "EW")) for a, b in zip(columns, columns[1:])]
        up = [(float(a), float(b), self._label(a, "NS")) for a, b in zip(rows, rows[1:])]
        return ((Box(x[0], y[0], x[1], y[1]), f"{y[2]} {x[2]}") for y, x in product(up, across))

    @property
    def _is_round(self) -> bool:
        return self.box.width > 360 - 1e-9

    @property
    def _polar_circles(self) -> list[Fraction]:
        wanted = (-POLAR_CIRCLE, POLAR_CIRCLE) if self.polar_circle else ()
        return [lat for lat in wanted if self.box.south - 1e-9 <= lat <= self.box.north + 1e-9]

    @cached_property
    def _inner_parallels(self) -> list[float]:
        """The latitudes inside a cap, with no sign, from its rim to the pole."""
        parallels = sorted(abs(float(lat)) for lat in self._values[1])
        return [lat for lat in parallels if lat > 90 - self.box.height + 1e-9] or [90.0]

    @cached_property
    def _values(self) -> tuple[list[Fraction], list[Fraction]]:
        """The longitudes, which run on past 180° where the box does, and the latitudes."""
        box, step = self.box, self.lon_step
        turns = range(math.floor((box.west + 180) / 360) - 1, math.ceil((box.east + 180) / 360))
        spans = {
            360 * n: multiples(step, max(box.west - 360 * n, -180), min(box.east - 360 * n, 180))
            for n in turns
        }
        parallels = multiples(self.lat_step, box.south, box.north)
        check_count(parallels, *spans.values())
        longitudes = sorted(
            {turn + n * step for turn, span in spans.items() for n in span}, key=float
        )
        if longitudes and longitudes[-1] - longitudes[0] == 360:
            del longitudes[0]
        latitudes = {n * self.lat_step for n in parallels}
        if self.rim:
            latitudes |= {Fraction(f"{edge:.12g}") for edge in (box.south, box.north)}
        return longitudes, sorted(lat for lat in latitudes if abs(lat) < 90)

    def _label(self, degrees: Fraction, letters: str) -> str:
        return map_label(_wrapped(degrees), letters, self.decimal_labels)

    def _meridian(self, lon: Fraction, major: Fraction) -> Line:
        value, x = _wrapped(lon), float(lon)
        south, north = self.box.south, self.box.north
        nudge = (north - south) * 1e-4
        ends = tuple(
            (complex(x, lat or side * _TINY), complex(x, lat + side * nudge))
            for lat, side in ((south, 1), (north, -1))
            if abs(lat) < 90
        )
        if self.thinned:
            stop = self._last_latitude(value)
            south, north = (max(south, -stop), north) if south == -90 else (south, min(north, stop))
        path = np.array([(x, south), (x, north)])
        inside = complex(x, min(float(self.lat_step), 30) / 2)
        label = self._label(lon, "EW")
        return Line("meridian", float(value), label, value % major == 0, [path], ends, inside)

    def _last_latitude(self, lon: Fraction) -> float:
        """Return the parallel where a thinned meridian ends: the rounder, the nearer the pole."""
        if lon % 90 == 0:
            return 90.0
        ladder = [s for s in (30, 10, 5, 1) if s % self.lon_step == 0 and lon % s == 0]
        apart = math.radians(max(ladder, default=self.lon_step))
        free = 90 - _CLOT * self.box.height / apart
        return self._inner_parallels[max(bisect(self._inner_parallels, free) - 1, 0)]

    def _parallel(self, kind: str, lat: Fraction, major: bool) -> Line:
        y, (west, south, east, north) = float(lat), self.box
        meridian, branch = self.grid.central_meridian, self.grid.branch_longitude
        if not lat:
            y = _TINY if north > 0 else -_TINY
        ends: tuple[tuple[complex, complex], ...] = ()
        if self._is_round:
            west, east = meridian - 180, meridian + 180
        else:
            nudge = (east - west) * 1e-4
            ends = tuple(
                (complex(x, y), complex(x + d, y)) for x, d in ((west, nudge), (east, -nudge))
            )
        paths = [np.array([(west, y), (east, y)])]
        if not lat and south < 0 < north:  # where the equator is torn it has a second image
            for turn in range(-720, 721, 360):
                start = max(west, meridian + turn + branch)
                end = min(east, meridian + turn + 360 - branch)
                if start < end:
                    paths.append(np.array([(start, -_TINY), (end, -_TINY)]))
        between = (math.floor((meridian + 15) / self.lon_step) + 0.5) * float(self.lon_step)
        inside = complex(between if kind == "parallel" else between + 180, y)
        return Line(kind, float(lat), self._label(lat, "NS"), major, paths, ends, inside)


def _wrapped(degrees: Fraction) -> Fraction:
    return 180 - (180 - degrees) % 360


def _distinct(edges: list[Fraction]) -> list[Fraction]:
    """Drop an edge that only rounding sets apart from the next."""
    return [a for a, b in zip(edges, edges[1:]) if b - a > 1e-9] + edges[-1:]
