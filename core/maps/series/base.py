"""What all series share: sheets as cells of a lattice of meridians and parallels."""

from __future__ import annotations

import math
import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar, NamedTuple

from ...errors import GaussKruegerError, LimitError
from ...numerics.boxes import Box
from ...translation import tr
from ...zones import GK6, ZoneSystem

MAX_SHEETS = 100_000
#: Degrees by which a point may miss an edge and be on it (0.1 mm): 49.1 is not exact in binary.
_ON_EDGE = 1e-9
#: Degrees by which an extent may overlap a sheet and not need it (0.1 m): edges are typed rounded.
_SLIVER = 1e-6
_LONGEST_NAME = 100
_DASHES = re.compile(r"[\s_\-\u00ad\u2010-\u2015\u2043\u2212\u2500\u2e3a\u30fc\u4e00]+")
#: What comes along with a name that is pasted: quotation marks, and characters of no width.
_PASTED = re.compile("[\"'«»„“”\u200b-\u200f\u2060\ufeff]")
#: Cyrillic capitals, and the Latin ones that they look like.
LOOK_ALIKES = str.maketrans("АВСЕНІЈКМОРЅТХ", "ABCEHIJKMOPSTX")


class NoSuchSheet(GaussKruegerError):
    """The reason why a name is not that of a sheet."""


@dataclass(frozen=True)
class Sheet:
    """One sheet. `box` is in degrees on the series' datum, and `scale` is the denominator."""

    series: Series
    name: str
    scale: int
    box: Box

    @property
    def centre(self) -> tuple[float, float]:
        """Longitude and latitude."""
        return (self.box.west + self.box.east) / 2, (self.box.south + self.box.north) / 2

    @property
    def is_polar_cap(self) -> bool:
        """Whether the sheet goes round a pole, and so lies in no zone."""
        return self.box.width == 360

    @property
    def zone_system(self) -> ZoneSystem:
        """The zones on which the series is drawn at this scale."""
        return self.series.zone_system(self.scale)

    @property
    def zone(self) -> int:
        """The zone of the centre."""
        return int(self.zone_system.zone(self.centre[0]))


class Lattice(NamedTuple):
    """Cells of one size. Rows count southwards from `north`, and columns eastwards from `west`."""

    west: Fraction
    north: Fraction
    width: Fraction
    height: Fraction
    rows: int
    columns: int


class Series(ABC):
    """A way to divide the map into named sheets. Positions are degrees on the datum of `crs`."""

    #: What scripts and expressions call the series.
    key: ClassVar[str]
    #: What users read, once it has gone through `tr`.
    title: ClassVar[str]
    #: The code of the geographic CRS.
    crs: ClassVar[str]
    #: The denominators, from the smallest scale to the largest.
    scales: ClassVar[tuple[int, ...]]

    def zone_system(self, scale: int) -> ZoneSystem:
        """Return the zones on which sheets of a scale are drawn."""
        return GK6

    def checked_scale(self, scale: float) -> int:
        """Return the denominator, or refuse one that the series does not have."""
        if scale not in self.scales:
            raise GaussKruegerError(
                tr(
                    "The series “{series}” has no sheets at 1:{scale:,.10g}. Give one of {scales}.",
                    series=tr(self.title),
                    scale=scale,
                    scales=", ".join(str(each) for each in self.scales),
                )
            )
        return int(scale)

    def sheet_named(self, name: str, scale: float | None = None) -> Sheet:
        """Return the sheet of a name as people type it, or refuse it with the reason.

        The name sets the scale. `scale` only decides for one that can be read at several.
        """
        text = unicodedata.normalize("NFKC", name[: _LONGEST_NAME + 1]).upper()
        text = _PASTED.sub("", text)
        try:
            if len(name) > _LONGEST_NAME:
                raise NoSuchSheet(tr("It is too long. Put semicolons between names."))
            return self._read(_DASHES.sub("-", text).strip("-"), scale)
        except NoSuchSheet as reason:
            raise GaussKruegerError(
                tr(
                    "“{name}” is not a sheet of the series “{series}”. {reason}",
                    name=name.strip()[:_LONGEST_NAME],
                    series=tr(self.title),
                    reason=reason,
                )
            ) from None

    def sheet_at(self, lon: float, lat: float, scale: float) -> Sheet | None:
        """Return the sheet of a point, if there is one. A sheet owns its west and south edges."""
        scale = self.checked_scale(scale)
        if not (math.isfinite(lon) and abs(lat) <= 90):
            return None
        cells = self._lattice(scale)
        column = math.floor((lon + _ON_EDGE - cells.west) % 360 / cells.width)
        row = math.ceil((cells.north - lat - _ON_EDGE) / cells.height) - 1
        if 0 <= row < cells.rows and column < cells.columns:
            return self._sheet(scale, row, column)
        return self._polar_cap(scale, south=lat < 0) if not 0 <= row < cells.rows else None

    def sheets_over(self, box: Box, scale: float) -> Iterator[Sheet]:
        """Return the sheets that a box of degrees overlaps, row by row from the north-west."""
        scale = self.checked_scale(scale)
        cells = self._lattice(scale)
        rows = _overlapped(cells.north - box.north, cells.north - box.south, cells.height)
        columns = _columns_over(cells, box)
        firsts: dict[int, list[int]] = {}
        table = []
        for row in range(max(rows.start, 0), min(rows.stop, cells.rows)):
            joined = self._joined(scale, row)
            if joined not in firsts:
                firsts[joined] = list(dict.fromkeys(c - c % joined for c in columns))
            table.append((row, firsts[joined]))
        count = sum(len(row_columns) for _, row_columns in table)
        if count > MAX_SHEETS:
            raise LimitError(
                tr(
                    "That would be {count:,} sheets, and the limit is {limit:,}. "
                    "Give a smaller extent or a smaller scale.",
                    count=count,
                    limit=MAX_SHEETS,
                )
            )

        def sheets() -> Iterator[Sheet]:
            if rows.start < 0 and (cap := self._polar_cap(scale, south=False)):
                yield cap
            for row, row_columns in table:
                for column in row_columns:
                    yield self._sheet(scale, row, column)
            if rows.stop > cells.rows and (cap := self._polar_cap(scale, south=True)):
                yield cap

        return sheets()

    def _sheet(self, scale: int, row: int, column: int) -> Sheet:
        """Return the sheet that holds a cell."""
        cells, joined = self._lattice(scale), self._joined(scale, row)
        first = column - column % joined
        west, north = cells.west + first * cells.width, cells.north - row * cells.height
        east, south = west + joined * cells.width, north - cells.height
        name = self._name(scale, row, range(first, first + joined))
        return Sheet(self, name, scale, Box(float(west), float(south), float(east), float(north)))

    def _joined(self, scale: int, row: int) -> int:
        """Return how many cells side by side make one sheet."""
        return 1

    def _polar_cap(self, scale: int, south: bool) -> Sheet | None:
        """Return the sheet between the lattice and a pole, if there is one."""
        return None

    @abstractmethod
    def _lattice(self, scale: int) -> Lattice:
        """Return the cells of a scale."""

    @abstractmethod
    def _name(self, scale: int, row: int, columns: range) -> str:
        """Name the sheet that these cells make."""

    @abstractmethod
    def _read(self, text: str, scale: float | None) -> Sheet:
        """Read a name in capitals, with "-" for every dash or space. Raise `NoSuchSheet`."""


def _overlapped(start: float, end: float, size: Fraction) -> range:
    """Return the numbers of the cells that an interval overlaps by more than a sliver."""
    sliver = min(_SLIVER, (end - start) / 4)
    first = math.floor((start + sliver) / size)
    return range(first, max(math.ceil((end - sliver) / size), first + 1))


def _columns_over(cells: Lattice, box: Box) -> list[int]:
    """Return the columns that a box overlaps, from its west edge on and across 180°."""
    start = (box.west - cells.west) % 360
    per_turn = int(360 / cells.width)
    columns = (c % per_turn for c in _overlapped(start, start + min(box.width, 360), cells.width))
    return [column for column in columns if column < cells.columns]
