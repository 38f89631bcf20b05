"""Chooses the column of heights, and reads it. A wrong Z is worse than none."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import GaussKruegerError
from ..heights import HIGHEST, LOWEST
from ..notation.numbers import parse_number, split_length
from ..translation import tr
from .columns import HIGHEST_LAND, POLE, Column, chosen_column
from .coordinates import Coordinates
from .notes import Notes
from .pairs import CLEAR_LEAD, Candidate
from .titles import Title

#: A column needs so many points to be taken, and so many to be mentioned.
_ENOUGH, _LIKELY = 4, 1
#: What software writes for no height.
_NO_DATA = {
    float(nines + rest) for nines in ("-999", "-9999", "9999") for rest in ("", ".9", ".99", ".999")
}


def _weigh_titled(column: Column, pair: Candidate, others: Sequence[Column]) -> float:
    title, follows = column.title, _follows(column, pair)
    if not title.names("height"):
        is_unknown = not title.meanings - {"filler", "datum"}
        return _LIKELY if is_unknown and follows and column.is_measured else 0
    is_qualified = bool(title.qualifiers) and title.meanings.isdisjoint({"datum", "ground"})
    has_rival = any(would_be_height(c.title) and not c.is_like_a_pole for c in others)
    evidence = [
        # points, and whether it holds
        (4, True),
        (2, not title.qualifiers),
        (2, column.decimals > 0),
        (2, follows and "elevation" in title.meanings),
        (2, "ground" in title.meanings),
        (9, follows and title.text == "height" and pair.is_titled_as_exported),
        (-12, "thing" in title.meanings),
        (-5, is_qualified and (column.is_tiny or column.is_like_a_pole)),
        (-4, has_rival and column.is_like_a_pole),
        (-3, "observation" in title.meanings),
    ]
    return sum(points for points, holds in evidence if holds)


def _weigh_untitled(column: Column, pair: Candidate, columns: Sequence[Column]) -> float:
    left, right = pair.left.last, pair.right.last
    follows, is_whole = _follows(column, pair), not column.decimals
    extent = max(left.spread, right.spread) * (100_000 if pair.is_angular else 1)
    is_gentle = column.spread <= 0.5 * extent
    is_varied = len({*column.values}) > 0.6 * len(column.values) > 1
    is_serial = column.counts and (not is_whole or bool(np.all(np.diff(column.values) == 1)))
    later = columns[column.at + 1 : column.at + 4]
    has_description = any(each.filled and not each.is_numeric for each in later)
    has_rival = any(
        each.is_height_sized and not each.is_like_a_pole and not each.counts for each in later
    )
    jumps = not is_gentle or (not is_varied and column.spread > 20)
    may_be_code = is_whole and any(column.values) and (left.decimals > 0 or jumps or has_rival)
    evidence = [
        # points, and whether it holds
        (3 if follows else 1, True),
        (2, follows or (not is_whole and (pair.is_angular or column.decimals == left.decimals))),
        (1, is_gentle),
        (-4, may_be_code),
        (2, may_be_code and is_gentle and is_varied and (has_description or pair.is_angular)),
        (-2, is_serial and (may_be_code or not follows)),
        (-4, column.is_tiny),
        (-4, has_rival and column.is_like_a_pole and column.size >= 1),
        (-2, not follows and abs(column.size) < POLE),
        (-2, not follows and len(column.values) < len(column.cells) / 2),
        (-9, column.at == 0 or not LOWEST < column.size < HIGHEST_LAND / pair.height_unit),
    ]
    return sum(points for points, holds in evidence if holds)


def choose_height(
    columns: Sequence[Column], pair: Candidate, choice: str, notes: Notes
) -> Column | None:
    """Return the column that clearly holds the heights. Note one that may, but is left out."""
    if choice.strip():
        column = None if choice.strip() == "0" else chosen_column(choice, columns)
        if column and column.at in pair.used:
            raise GaussKruegerError(tr("One column is chosen twice. Give each its own."))
        return column
    free = [column for column in columns if column.at not in pair.used and _has_numbers(column)]
    has_header = any(column.title.text for column in columns)
    if has_header:
        scores = {column: _weigh_titled(column, pair, free) for column in free}
    else:
        scores = {column: _weigh_untitled(column, pair, columns) for column in free}
    ranked = sorted((each for each in free if scores[each] >= _LIKELY), key=lambda c: -scores[c])
    if not ranked:
        return None
    best, lead = ranked[0], scores[ranked[0]]
    rivals = [c for c in ranked[1:] if lead - scores[c] < CLEAR_LEAD and c.cells != best.cells]
    rivals = [column for column in rivals if scores[column] >= _ENOUGH]
    if lead >= _ENOUGH and not rivals:
        return best
    names = ", ".join(
        f"“{c.title.text}”" if c.title.text else str(c.at + 1) for c in [best, *rivals]
    )
    text = tr(
        "The points have no Z, as it is not clear that this column is their height: {columns}. "
        "If it is, set “Height column”.",
        columns=names,
    )
    is_suspected = not best.is_tiny and (best.title.names("height") or not has_header)
    (notes.warnings if is_suspected else notes.infos).append(text)
    return None


def would_be_height(title: Title) -> bool:
    """Tell whether numbers under this title could be taken for heights."""
    return title.names("height") and "thing" not in title.meanings


def _has_numbers(column: Column) -> bool:
    """Tell whether a column has numbers, and otherwise mostly marks for none."""
    with_digits = [cell for cell in column.filled if any(map(str.isdigit, cell))]
    has_words = sum(len(cell) > 4 for cell in column.filled if cell not in with_digits)
    is_titled = column.title.names("height")
    return len(column.values) > (len(with_digits) + (0 if is_titled else has_words)) / 2 and (
        is_titled or column.is_numeric or column.decimals > 0
    )


def _follows(column: Column, pair: Candidate) -> bool:
    return column.at == max(pair.used) + 1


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
