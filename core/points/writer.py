"""Writes the cells of a point list, so that the reader and spreadsheets take them as meant."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Union

from ..notation.angles import format_angle, format_packed
from ..notation.cells import escaped
from ..notation.numbers import fixed

#: The default decimals of each angle format. All resolve about a tenth of a millimetre.
ANGLE_FORMATS = {"degrees": 9, "dms": 5, "dm": 7, "packed": 5}
_EXPOSED = re.compile(r"|[NSEWmм]|m[EN]|ft|[сювз]\..*|.*\s.*")


class Number(NamedTuple):
    """A number to be written with so many decimals."""

    value: float
    decimals: int


Cell = Union[str, int, float, Number, None]


@dataclass(frozen=True)
class PositionFormat:
    """`style` is one of `ANGLE_FORMATS`, or nothing for grid coordinates."""

    style: str
    decimals: int
    is_easting_first: bool
    has_z: bool

    @property
    def titles(self) -> list[str]:
        """The titles of the position's columns. Packed angles say so, as they look like degrees."""
        titles = ["longitude", "latitude"] if self.style else ["easting", "northing"]
        if self.style == "packed":
            titles = [f"{title} (DD.MMSS)" for title in titles]
        if not self.is_easting_first:
            titles.reverse()
        return [*titles, "height"] if self.has_z else titles

    def cells(self, x: float, y: float, z: float) -> list[Cell]:
        """Return the cells of a position, which are empty for NaN."""
        cells: list[Cell] = [None, None]
        if math.isfinite(x + y):
            cells = [self._coordinate(x, "EW"), self._coordinate(y, "NS")]
        if not self.is_easting_first:
            cells.reverse()
        if self.has_z:
            cells.append(
                Number(z, 4 if self.style else self.decimals) if math.isfinite(z) else None
            )
        return cells

    def _coordinate(self, value: float, letters: str) -> Cell:
        if self.style == "packed":
            return Number(float(format_packed(value, self.decimals)), self.decimals + 4)
        if self.style in ("dms", "dm"):
            return format_angle(value, self.decimals, letters, len(self.style))
        return Number(value, self.decimals)


@dataclass(frozen=True)
class Dialect:
    """A separator and a decimal mark."""

    separator: str
    decimal: str

    def line(self, cells: Iterable[Cell]) -> str:
        """Return one line of a text file."""
        return self.separator.join(map(self._text, cells)) + "\r\n"

    def _text(self, cell: Cell) -> str:
        if cell is None or isinstance(cell, str):
            # A spreadsheet may split at another separator than ours.
            text, risky = escaped(cell or ""), ',，;\t"\r\n' + self.separator
        else:
            digits = fixed(*cell) if isinstance(cell, Number) else repr(cell)
            text, risky = digits.replace(".", self.decimal), self.separator
        # Where spaces separate, a word beside a number could be taken for its unit or hemisphere.
        is_exposed = self.separator == " " and _EXPOSED.fullmatch(text)
        if set(risky).isdisjoint(text) and not is_exposed:
            return text
        return '"' + text.replace('"', '""') + '"'
