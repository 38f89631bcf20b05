"""The Chinese sheets of GB/T 13989, from 1:1,000,000 to 1:5,000."""

from __future__ import annotations

import re

from ...translation import tr, translatable
from ...zones import GK3, GK6, ZoneSystem
from . import million
from .base import LOOK_ALIKES, Lattice, NoSuchSheet, Series, Sheet

#: For each scale, its letter and the rows (and columns) in a 1:1,000,000 sheet.
_DIVISIONS = {
    1_000_000: ("", 1),
    500_000: ("B", 2),
    250_000: ("C", 4),
    100_000: ("D", 12),
    50_000: ("E", 24),
    25_000: ("F", 48),
    10_000: ("G", 96),
    5_000: ("H", 192),
}
_SCALE_OF_LETTER = {letter: scale for scale, (letter, _) in _DIVISIONS.items()}
_NAME = re.compile(
    r"(?P<hemisphere>[NS])?-?(?P<row>[A-Z])-?(?P<column>\d{1,3})"
    r"(?:-?(?P<scale>[A-Z])-?(?P<parts>\d{6}|\d{1,3}-\d{1,3}))?"
)


class ChineseSeries(Series):
    """Names such as J50 and J50E001010. South of the equator they start with S."""

    key, title, crs = "chinese", translatable("Chinese (GB/T 13989)"), "EPSG:4490"
    scales = tuple(_DIVISIONS)

    def zone_system(self, scale: int) -> ZoneSystem:
        return GK3 if scale <= 10_000 else GK6

    def _lattice(self, scale: int) -> Lattice:
        return million.divided(_DIVISIONS[scale][1])

    def _name(self, scale: int, row: int, columns: range) -> str:
        letter, parts = _DIVISIONS[scale]
        row_letter, south = million.row_letter(row // parts)
        name = f"{'S' if south else ''}{row_letter}{columns[0] // parts + 1:02}"
        if not letter:
            return name
        return f"{name}{letter}{row % parts + 1:03}{columns[0] % parts + 1:03}"

    def _read(self, text: str, scale: float | None) -> Sheet:
        found = _NAME.fullmatch(text.translate(LOOK_ALIKES))
        if not found:
            raise NoSuchSheet(
                tr(
                    "Names look like J50 or J50E001010: the row and column at 1:1,000,000, a "
                    "letter for the scale, and a row and a column of three digits each."
                )
            )
        row = million.row_of(found["row"], south=found["hemisphere"] == "S")
        column = million.column_of(found["column"])
        if not found["scale"]:
            return self._sheet(1_000_000, row, column)
        if found["scale"] not in _SCALE_OF_LETTER:
            raise NoSuchSheet(
                tr(
                    "There is no scale {letter}. The letters run from B for 1:500,000 to H for "
                    "1:5,000.",
                    letter=found["scale"],
                )
            )
        scale = _SCALE_OF_LETTER[found["scale"]]
        parts, digits = _DIVISIONS[scale][1], found["parts"]
        down, across = map(int, digits.split("-") if "-" in digits else (digits[:3], digits[3:]))
        if not (1 <= down <= parts and 1 <= across <= parts):
            raise NoSuchSheet(
                tr(
                    "At 1:{scale:,} rows and columns run from 001 to {last:03}.",
                    scale=scale,
                    last=parts,
                )
            )
        return self._sheet(scale, row * parts + down - 1, column * parts + across - 1)
