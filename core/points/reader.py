"""Turns a point list into batches of points and of rejected rows."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ..errors import GaussKruegerError
from ..notation.angles import read_angle
from ..notation.numbers import parse_number
from ..numerics.arrays import Array
from .layout import Choices, find_layout
from .placing import Placing
from .table import SAMPLE, Row, Table
from .text import TextTable
from .xlsx import XlsxTable

_BATCH = 4096
_TOTALS = {"total", "sum", "summe", "gesamt", "итого", "合计"}


class Points(NamedTuple):
    """The `rows` that gave points, with a value for each column, and the rows that did not."""

    rows: list[Row]
    values: list[list[Any]]
    x: Array
    y: Array
    rejects: list[tuple[Row, str]]


def open_table(
    path: str, angles: bool, encoding: str = "", separator: str = "", sheet: str = ""
) -> Table:
    """Open a text file or a workbook, whatever its name ends in."""
    with open(path, "rb") as file:
        is_archive = file.read(4) == b"PK\x03\x04"
    return (
        XlsxTable(path, angles, sheet)
        if is_archive
        else TextTable(path, angles, encoding, separator)
    )


class PointList:
    """Unless `checked`, points that look swapped or in another zone are taken as they are."""

    def __init__(
        self, table: Table, placing: Placing, choices: Choices, checked: bool = True
    ) -> None:
        self._table, self._placing, self._checked = table, placing, checked
        self._packed = choices.packed
        sample = list(islice(table.rows(), SAMPLE))
        if (
            len(sample) == SAMPLE
            and not find_layout(sample, placing, choices, table.is_loose).header_line
        ):
            # With no header to name it, a description may first show up far down.
            usual = max(len(row.cells) for row in sample[-10:])
            sample += islice((row for row in table.rows() if any(row.cells[usual : usual + 1])), 1)
        self.layout = layout = find_layout(sample, placing, choices, table.is_loose)
        #: The lines before the points, other than the header.
        self.titles = [
            r for r in sample if r.line < layout.first_line and r.line != layout.header_line
        ]
        self._header = next((r.cells for r in sample if r.line == layout.header_line), None)
        if checked:
            first = self._parsed([row for row in sample if row.line >= layout.first_line])
            placing.check(first.x, first.y)

    def batches(self) -> Iterator[Points]:
        """Yield the whole list."""
        rows = (row for row in self._table.rows() if row.line >= self.layout.first_line)
        while batch := list(islice(rows, _BATCH)):
            points = self._parsed(batch)
            x, y, reasons = self._placing.place(points.x, points.y, self._checked)
            for at in self._placing.strays(x, y).nonzero()[0].tolist():
                if _TOTALS.intersection(
                    cell.casefold().rstrip(":") for cell in points.rows[at].cells
                ):
                    reasons[at] = "A row of totals"
            yield without(points._replace(x=x, y=y), reasons)

    def _parsed(self, batch: list[Row]) -> Points:
        rows, values, rejects = [], [], []
        for row in batch:
            try:
                values.append(self._values(row))
                rows.append(row)
            except GaussKruegerError as error:
                rejects.append(
                    (row, "The header again" if row.cells == self._header else str(error))
                )
        columns = self.layout.easting, self.layout.northing
        x, y = (np.array([each[at] for each in values], float) for at in columns)
        return Points(rows, values, x, y, rejects)

    def _values(self, row: Row) -> list[Any]:
        layout, cells = self.layout, row.cells
        width = len(layout.names)
        if any(cells[width:]):
            if not self._table.is_loose or width - 1 in (
                layout.easting,
                layout.northing,
                layout.height,
            ):
                raise GaussKruegerError(
                    f"The row has more than the file's {width} columns. Quote text that holds the "
                    "separator."
                )
            cells = [*cells[: width - 1], " ".join(cells[width - 1 :])]
        values: list[Any] = [cell or None for cell in cells[:width]] + [None] * (width - len(cells))
        for at, name, letters in zip(
            (layout.easting, layout.northing), self._placing.axis_names, ("EW", "NS")
        ):
            if values[at] is None:
                raise GaussKruegerError(f"The {name} is missing. Fill it in.")
            values[at] = self._coordinate(values[at], name, letters)
        if layout.height is not None and values[layout.height] is not None:
            values[layout.height] = parse_number(values[layout.height], layout.decimal)
        return values

    def _coordinate(self, text: str, name: str, letters: str) -> float:
        if not self._placing.angles:
            return parse_number(text, self.layout.decimal)
        degrees, letter = read_angle(text, self._packed)
        if letter not in letters or not math.isfinite(degrees):
            raise GaussKruegerError(
                f"“{text[:40]}” is not a {name}. Check the order of the columns."
            )
        return degrees


def without(points: Points, reasons: dict[int, str]) -> Points:
    """Move the points at these positions to the rejects."""
    if not reasons:
        return points
    kept = [at for at in range(len(points.rows)) if at not in reasons]
    rejects = sorted(points.rejects + [(points.rows[at], why) for at, why in reasons.items()])
    rows, values = [points.rows[at] for at in kept], [points.values[at] for at in kept]
    return Points(rows, values, points.x[kept], points.y[kept], rejects)
