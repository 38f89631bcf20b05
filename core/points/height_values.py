"""Reads the cells of a column of heights, and tells which are impossible."""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..errors import GaussKruegerError
from ..heights import HIGHEST, LOWEST
from ..notation.numbers import parse_number, split_length
from ..translation import tr
from .columns import HIGHEST_LAND, Column
from .coordinates import Coordinates
from .notes import Notes

#: What software writes for no height.
_NO_DATA = {
    float(nines + rest) for nines in ("-999", "-9999", "9999") for rest in ("", ".9", ".99", ".999")
}


@dataclass(frozen=True)
class Heights:
    """How to get the height from the column `at`."""

    at: int
    decimal: str
    grouped: bool
    #: What most cells name: m, ft or nothing.
    unit: str
    #: The median and the spread of the sample.
    usual: float
    spread: float
    decimals: int

    def read(self, cell: str) -> float | None:
        """Return the number in a cell; None for a blank or a mark such as "-" or "n/a"."""
        if not any(map(str.isdigit, cell)):
            return None
        number, unit, _ = split_length(cell)
        if unit and self.unit and unit != self.unit:
            raise GaussKruegerError(
                tr("The height “{text}” is in another unit than the others.", text=cell[:40])
            )
        return parse_number(number, self.decimal, self.grouped)

    def is_possible(self, height: float) -> bool:
        """Tell a height from a mark for none, and from a number that has lost its decimal mark."""
        highest = min(max(HIGHEST_LAND, 10 * self.usual), HIGHEST)
        if self.unit == "ft":
            highest /= 0.3048
        if height in _NO_DATA or not LOWEST <= height <= highest:
            return False
        if height % 1 or not self.decimals or abs(height) < max(500, 5 * abs(self.usual)):
            return True
        return abs(height / 10**self.decimals - self.usual) > 3 * self.spread + 1


def heights_in(column: Column, coordinates: Coordinates, notes: Notes) -> Heights:
    """Find the notation of the heights, which need not be that of the coordinates."""
    mark = coordinates.decimal
    notations = [(mark, coordinates.grouped), (mark, True), ("," if mark == "." else ".", False)]

    def possible(notation: tuple[str, bool]) -> int:
        return int((np.abs(column.lengths(*notation)) < HIGHEST_LAND).sum())

    notation = notations[0]
    if column.readable(*notation) <= len(column.values) / 2 or not possible(notation):
        notation = max(notations, key=possible)
    values = column.lengths(*notation)
    values = np.sort(values[np.isfinite(values) & ~np.isin(values, list(_NO_DATA))])
    usual = float(values[(len(values) - 1) // 2]) if len(values) else 0.0
    spread = float(np.sort(np.abs(values - usual))[len(values) // 2]) if len(values) else math.inf
    units = Counter(split_length(cell)[1] for cell in column.filled).most_common(1)
    unit = units[0][0] if units else ""
    if re.search(r"(?i)(\b|_)(us)?(ft|feet)\b", column.title.text):
        unit = unit or "ft"
    if unit == "ft" != coordinates.unit:
        notes.warnings.append(tr("The heights are in feet, and Z takes them as they are."))
    unit = unit or ("ft" if coordinates.unit == "ft" else "")
    return Heights(column.at, *notation, unit, usual, min(spread, 100), min(column.decimals, 9))
