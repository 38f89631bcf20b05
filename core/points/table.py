"""What text files and spreadsheets have in common: numbered rows of text cells."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from ..errors import GaussKruegerError
from ..notation.angles import read_angle
from ..notation.numbers import parse_number

#: The most characters of a line or cell, and the most columns.
MAX_LINE, MAX_COLUMNS = 100_000, 1000
#: How many rows the layout of a file is worked out from.
SAMPLE = 300


class Row(NamedTuple):
    """A row that is not empty: its line number, its stripped cells, and how it was written."""

    line: int
    cells: list[str]
    text: str


class Table(Protocol):
    """A file that can be read more than once."""

    #: What was found out about the file, for the log.
    description: str
    #: The share of the file read so far.
    progress: float
    #: Whether cells end at any space, so that a description at the end may come as several.
    is_loose: bool

    def rows(self) -> Iterator[Row]:
        """Yield the rows from the start."""


def numeric_value(cell: str, angles: bool) -> float | None:
    """Return the number, or else the angle, that a cell could be."""
    if not any(map(str.isdigit, cell[:4])):
        return None
    for mark in ".,":
        try:
            return parse_number(cell, mark)
        except GaussKruegerError:
            continue
    try:
        # N1 and E20 are the names of points far more often than angles.
        return (
            read_angle(cell).degrees
            if angles and not (cell.isalnum() and cell.isascii() and cell[0].isalpha())
            else None
        )
    except GaussKruegerError:
        return None


def is_data(cells: list[str], angles: bool) -> bool:
    """Tell whether a row could hold a position."""
    return sum(numeric_value(cell, angles) is not None for cell in cells[:60]) >= 2
