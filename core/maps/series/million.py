"""The 1:1,000,000 sheets of 4° by 6°, which the Soviet and Chinese series divide."""

from __future__ import annotations

from fractions import Fraction
from functools import cache

from ...translation import tr
from .base import Lattice, NoSuchSheet

#: The rows from the equator to 88°.
ROW_LETTERS = "ABCDEFGHIJKLMNOPQRSTUV"
_ROWS, _COLUMNS = len(ROW_LETTERS), 60


@cache
def divided(parts: int) -> Lattice:
    """Return the lattice that has `parts` rows and columns in each 1:1,000,000 sheet."""
    width, height = Fraction(6, parts), Fraction(4, parts)
    return Lattice(Fraction(-180), Fraction(88), width, height, 2 * _ROWS * parts, _COLUMNS * parts)


def row_letter(row: int) -> tuple[str, bool]:
    """Return the letter of a row counted from 88°N, and whether it is south of the equator."""
    if row < _ROWS:
        return ROW_LETTERS[_ROWS - 1 - row], False
    return ROW_LETTERS[row - _ROWS], True


def row_of(letter: str, south: bool) -> int:
    """Undo `row_letter`."""
    if len(letter) != 1 or letter not in ROW_LETTERS:
        raise NoSuchSheet(tr("There is no row {row}. Rows run from A to V.", row=letter))
    from_equator = ROW_LETTERS.index(letter)
    return _ROWS + from_equator if south else _ROWS - 1 - from_equator


def column_of(number: str) -> int:
    """Return the column, counted from 0 at 180°W, that has this number."""
    if not (number.isdecimal() and 1 <= int(number) <= _COLUMNS):
        raise NoSuchSheet(
            tr("There is no column {column}. Columns run from 1 to 60.", column=number)
        )
    return int(number) - 1
