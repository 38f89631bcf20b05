"""Writes the cells of a point list, so that the reader and spreadsheets take them as meant."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Union

from ..notation.angles import format_angle, format_packed
from ..notation.cells import escaped
from ..notation.numbers import fixed

#: The default decimals of each angle format. All resolve about a tenth of a millimetre.
ANGLE_FORMATS = {"degrees": 9, "dms": 5, "dm": 7, "packed": 5}


class Number(NamedTuple):
    """A number to be written with so many decimals."""

    value: float
    decimals: int


Cell = Union[str, int, float, Number, None]


def angle_cell(degrees: float, letters: str, style: str, decimals: int) -> Cell:
    """Write an angle in one of `ANGLE_FORMATS`."""
    if style == "degrees":
        return Number(degrees, decimals)
    if style == "packed":
        return Number(float(format_packed(degrees, decimals)), decimals + 4)
    return format_angle(degrees, decimals, letters, 3 if style == "dms" else 2)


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
            text, risky = escaped(cell or ""), ',;\t"\r\n' + self.separator
        else:
            text = (fixed(*cell) if isinstance(cell, Number) else repr(cell)).replace(
                ".", self.decimal
            )
            risky = self.separator
        if set(risky).isdisjoint(text) and (text or self.separator != " "):
            return text
        return '"' + text.replace('"', '""') + '"'
