"""Turns a point list into batches of points and of rejected rows."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ..errors import GaussKruegerError
from ..notation.compass import ENGLISH
from ..notation.utm import Zone
from ..numerics.arrays import Array
from ..translation import tr, translatable
from .choices import Choices
from .foreign import refuse_foreign
from .formats import FORMATS
from .layout import body_of, find_layout
from .lines import Lines
from .placing import Placing
from .table import SAMPLE, Pulse, Row, Table, numeric_value
from .text import TextTable
from .vocabulary import TOTALS

_BATCH = 4096
#: A point is among the others within this many times their spread, or this many metres.
_SPREADS, _METRES = 20, 10_000
_LENGTHS = (
    translatable("The easting is column {number}, “{name}”"),
    translatable("The northing is column {number}, “{name}”"),
)
_ANGLES = (
    translatable("The longitude is column {number}, “{name}”"),
    translatable("The latitude is column {number}, “{name}”"),
)
_HEIGHT = translatable("The height is column {number}, “{name}”")
_HEMISPHERE = translatable("A hemisphere is column {number}, “{name}”")
_ZONE = translatable("The zone is column {number}, “{name}”")


class Point(NamedTuple):
    """A row that gave a point, with a value for each column. `z` is NaN for no height."""

    row: Row
    values: list[Any]
    x: float
    y: float
    z: float
    zone: Zone | None
    has_impossible_height: bool


class Points(NamedTuple):
    """The `points` of a batch, their coordinates in the CRS, and the rows that gave none."""

    points: list[Point]
    x: Array
    y: Array
    #: Which lie far outside the area of the CRS.
    strays: Array
    rejects: list[tuple[Row, str]]

    def without(self, reasons: dict[int, str]) -> Points:
        """Move the points at these positions to the rejects."""
        if not reasons:
            return self
        kept = [at for at in range(len(self.points)) if at not in reasons]
        rejects = sorted(self.rejects + [(self.points[at].row, why) for at, why in reasons.items()])
        points = [self.points[at] for at in kept]
        return Points(points, self.x[kept], self.y[kept], self.strays[kept], rejects)


def open_text(
    path: str, angles: bool, encoding: str = "", separator: str = "", pulse: Pulse = lambda: None
) -> Table:
    """Open a text file by what is in it. With a `separator` it is taken for a plain list."""
    lines = Lines(path, encoding, pulse)
    if not separator:
        for table in FORMATS:
            if table.matches(lines):
                return table(lines)
        refuse_foreign(lines.sample)
    return TextTable(lines, angles, separator)


class PointList:
    """A table whose `layout` has been worked out."""

    def __init__(self, table: Table, placing: Placing, choices: Choices) -> None:
        self._table, self._placing, self._checked = table, placing, choices.checked
        sample = list(islice((row for row in table.rows() if not row.fault), SAMPLE))
        body = body_of(table, sample, placing.area.angles, choices.header_line)
        if len(sample) == SAMPLE and not (body.header_line or table.titles):
            # With no header to name it, a description may first show up far down.
            usual = max(len(row.cells) for row in sample[-10:])
            sample += islice((row for row in table.rows() if any(row.cells[usual : usual + 1])), 1)
            if len(sample) > SAMPLE:
                body = body_of(table, sample, placing.area.angles, choices.header_line)
        self.layout = layout = find_layout(table, body, placing, choices)
        #: The lines before the points, other than the header.
        self._titles = [
            row for row in sample if row.line < layout.first_line and row.line != layout.header_line
        ]
        self._header = next((row.cells for row in sample if row.line == layout.header_line), None)
        self._centre, self._radius = (0.0, 0.0), math.inf
        self._examine(body.rows)

    def decisions(self) -> list[str]:
        """Say how the file is read."""
        layout, coordinates = self.layout, self.layout.coordinates
        lines = [tr("There is no header.")]
        if layout.header_line:
            lines = [tr("The header is on line {line}.", line=layout.header_line)]
        for row in self._titles:
            lines.append(
                tr("Line {line} is taken as a title: {text}", line=row.line, text=row.text[:80])
            )
        lines.append(tr("The decimal mark is “{mark}”.", mark=coordinates.decimal))
        roles = [*(_ANGLES if coordinates.angles else _LENGTHS), _HEIGHT]
        columns = list(zip(roles, layout.number_fields))
        for axis in (coordinates.east, coordinates.north):
            if isinstance(axis.letter, int):
                columns.append((_HEMISPHERE, axis.letter))
        if layout.zones and layout.zones.number is not None:
            columns.append((_ZONE, layout.zones.number))
        lines += [tr(role, number=at + 1, name=layout.names[at]) for role, at in columns]
        if coordinates.compass != ENGLISH:
            letters = ", ".join(coordinates.compass)
            lines.append(tr("North, south, east and west are {letters}.", letters=letters))
        return lines

    def batches(self) -> Iterator[Points]:
        """Yield the whole list."""
        rows = (row for row in self._table.rows() if row.line >= self.layout.first_line)
        while batch := list(islice(rows, _BATCH)):
            points, rejects = self._parsed(batch)
            x, y, zones = _coordinates(points)
            placed = self._placing.place(x, y, zones, self._checked)
            for at in placed.strays.nonzero()[0].tolist():
                if _is_total(points[at].row):
                    placed.reasons[at] = tr("A row of totals")
            yield Points(points, placed.x, placed.y, placed.strays, rejects).without(placed.reasons)

    def _examine(self, rows: list[Row]) -> None:
        """Refuse a file whose first rows are all wrong, and note where its points lie."""
        points, rejects = self._parsed(rows)
        x, y, zones = _coordinates(points)
        placed = self._placing.place(x, y, zones, False)
        if self._checked and not zones:
            self._placing.check(x, y)
        elif self._checked and not placed.moved.any():
            self._placing.check(placed.x, placed.y)
        if len(placed.reasons) == len(points):
            row, reason = (points[0].row, placed.reasons[0]) if points else rejects[0]
            raise GaussKruegerError(
                tr("No row gives a point. Line {line}: {reason}", line=row.line, reason=reason)
            )
        if zones and placed.moved.all() and not self._placing.area.mixed:
            self._placing.notes.warnings.append(
                tr(
                    "The file names another zone than the CRS. Its points are read in that zone, "
                    "and moved into the CRS."
                )
            )
        self._centre = float(np.median(x)), float(np.median(y))
        distances = np.sort(np.hypot(x - self._centre[0], y - self._centre[1]))
        spread = float(distances[(len(x) - 1) * 2 // 3])
        self._radius = max(_SPREADS * spread, _METRES / self._placing.area.frame.metres)

    def _parsed(self, batch: list[Row]) -> tuple[list[Point], list[tuple[Row, str]]]:
        points, rejects = [], []
        for row in batch:
            try:
                points.append(self._point(row))
            except GaussKruegerError as error:
                if row.cells == self._header:
                    rejects.append((row, tr("The header again")))
                elif any(map(str.isalnum, row.text)):  # a ruled line is nothing to report
                    rejects.append((row, str(error)))
        return points, rejects

    def _point(self, row: Row) -> Point:
        """Read a row. One that gives no point among the others may have slipped sideways."""
        if row.fault:
            raise GaussKruegerError(row.fault)
        try:
            point = self._read(row, row.cells)
        except GaussKruegerError:
            if self._table.is_loose and (realigned := self._realigned(row)):
                return realigned
            raise
        if self._is_among_others(point):
            return point
        if realigned := self._realigned(row):
            if self._table.is_loose:
                return realigned
            if self._checked:
                raise GaussKruegerError(tr("The coordinates are not in their columns."))
        if self._checked and self._is_placeholder(point):
            raise GaussKruegerError(tr("The numbers are too small to be coordinates of this list."))
        return point

    def _is_among_others(self, point: Point) -> bool:
        return math.hypot(point.x - self._centre[0], point.y - self._centre[1]) <= self._radius

    def _is_placeholder(self, point: Point) -> bool:
        """Tell whether the position is 0, 0 or the numbers of a title or footer."""
        is_small = max(abs(point.x), abs(point.y)) < max(map(abs, self._centre)) / 100
        area = self._placing.area
        if not is_small or area.angles or area.box is None:
            return False
        is_whole = not (point.x % 1 or point.y % 1)
        return is_whole or not area.near(np.array([point.x]), np.array([point.y]))[0]

    def _realigned(self, row: Row) -> Point | None:
        """Return the point among the others that a name of several words, or of none, gives."""
        cells, start = row.cells, min(self.layout.used)
        tries = [[" ".join(cells[:words]), *cells[words:]] for words in (2, 3, 4)]
        tries.append([*cells[: max(start - 1, 0)], "", *cells[max(start - 1, 0) :]])
        for shifted in tries if start and self._radius < math.inf else ():
            with suppress(GaussKruegerError):
                if self._is_among_others(point := self._read(row, shifted)):
                    return point
        return None

    def _read(self, row: Row, cells: list[str]) -> Point:
        layout = self.layout
        cells = self._fitted(cells)
        x, y = layout.coordinates.read(cells)
        values: list[Any] = [cell or None for cell in cells]
        east, north = layout.number_fields[:2]
        values[east], values[north] = x, y
        z, is_impossible = math.nan, False
        if heights := layout.heights:
            values[heights.at] = height = heights.read(cells[heights.at])
            if height is not None:
                is_impossible = not heights.is_possible(height)
                z = math.nan if is_impossible else height
        zone = layout.zones.read(cells) if layout.zones else None
        return Point(row, values, x, y, z, zone, is_impossible)

    def _fitted(self, cells: list[str]) -> list[str]:
        """Return a cell for each column."""
        layout, width = self.layout, len(self.layout.names)
        if self._table.is_loose and layout.heights and self._lacks_height(cells):
            cells = [*cells[: layout.heights.at], "", *cells[layout.heights.at :]]
        if len(cells) == width:
            return cells
        if not any(cells[width:]):
            return cells[:width] + [""] * (width - len(cells))
        if not self._table.is_loose or width - 1 in layout.used:
            raise GaussKruegerError(
                tr(
                    "The row has more than the file's {count} columns. Quote text that holds the "
                    "separator.",
                    count=width,
                )
            )
        return [*cells[: width - 1], " ".join(cells[width - 1 :])]

    def _lacks_height(self, cells: list[str]) -> bool:
        """Tell whether the next column has moved up into the place of a missing height."""
        heights, width = self.layout.heights, len(self.layout.names)
        if heights is None or not heights.at < min(len(cells), width - 1):
            return False
        cell = cells[heights.at]
        if cell[:1].isalpha():
            return cell.casefold() not in ("nan", "na", "n/a", "null", "none")
        following, value = self.layout.sizes.get(heights.at + 1), numeric_value(cell, False)
        if following is None or value is None or len(cells) >= width:
            return False
        is_code = heights.decimals > 0 and cell.isdigit()
        return is_code or abs(value - following) < abs(value - heights.usual) / 10


def _coordinates(points: list[Point]) -> tuple[Array, Array, list[Zone]]:
    x, y = np.array([point.x for point in points]), np.array([point.y for point in points])
    return x, y, [point.zone for point in points if point.zone]


def _is_total(row: Row) -> bool:
    return any(cell.casefold().rstrip(":") in TOTALS.split() for cell in row.cells)
