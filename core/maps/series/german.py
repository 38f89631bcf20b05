"""The German topographic sheets TK25, TK50 and TK100."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple

from ...translation import tr, translatable
from ...zones import GK3, ZoneSystem
from .base import LOOK_ALIKES, Lattice, NoSuchSheet, Series, Sheet

#: The north-west corner of TK25 sheet 0000, and the size of a TK25.
_WEST, _NORTH = 5 + Fraction(40, 60), Fraction(56)
_WIDTH, _HEIGHT = Fraction(10, 60), Fraction(6, 60)


class _Block(NamedTuple):
    """A sheet is `size` TK25s each way. The westernmost starts at their column `first_column`."""

    letter: str
    size: int
    first_column: int


_BLOCKS = {100_000: _Block("C", 4, 2), 50_000: _Block("L", 2, 0), 25_000: _Block("", 1, 0)}
_SCALE_OF_LETTER = {block.letter: scale for scale, block in _BLOCKS.items()}
# A spreadsheet drops the zero of 0916. A town may follow, but not a quarter such as NW.
_NAME = re.compile(
    r"(?:D?TK-?(?P<thousands>25|50|100)(?!\d)-?|TK-?|MTB-?)?(?:BLATT-?)?"
    r"(?P<letter>[LC]?)-?(?P<row>\d\d?)-?(?P<column>\d\d)(?:-[^\W\d]{3}\D*)?"
)


class GermanSeries(Series):
    """Names such as 6926, L4920 and C4310: the row and column of the south-western TK25."""

    key, title, crs = "german", translatable("German (TK25, TK50, TK100)"), "EPSG:4314"
    scales = tuple(_BLOCKS)

    def zone_system(self, scale: int) -> ZoneSystem:
        return GK3

    def _lattice(self, scale: int) -> Lattice:
        _, size, first_column = _BLOCKS[scale]
        count = 100 // size
        west = _WEST + first_column * _WIDTH
        return Lattice(west, _NORTH, size * _WIDTH, size * _HEIGHT, count, count)

    def _name(self, scale: int, row: int, columns: range) -> str:
        letter, size, first_column = _BLOCKS[scale]
        return f"{letter}{(row + 1) * size - 1:02}{first_column + columns[0] * size:02}"

    def _read(self, text: str, scale: float | None) -> Sheet:
        found = _NAME.fullmatch(text.translate(LOOK_ALIKES))
        if not found:
            raise NoSuchSheet(
                tr("Names look like 6926 for a TK25, L4920 for a TK50 and C4310 for a TK100.")
            )
        scale = _SCALE_OF_LETTER[found["letter"]]
        if found["thousands"]:
            stated = 1000 * int(found["thousands"])
            if found["letter"] and stated != scale:
                raise NoSuchSheet(tr("A TK25 has no letter, a TK50 has L and a TK100 has C."))
            scale = stated
        _, size, first_column = _BLOCKS[scale]
        row, column = int(found["row"]), int(found["column"]) - first_column
        if (row + 1) % size or column % size:
            raise NoSuchSheet(
                tr("A TK50 has an odd row and an even column, as in L4920.")
                if scale == 50_000
                else tr("The rows of a TK100 are 03, 07, 11, … and its columns 02, 06, 10, …")
            )
        return self._sheet(scale, row // size, column // size)
