"""What text files and spreadsheets have in common: numbered rows of text cells."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Callable, NamedTuple

from ..errors import GaussKruegerError, LimitError
from ..notation.angles import written_angle
from ..notation.numbers import parse_number, split_length
from ..translation import tr

#: The most characters of a line or cell, and the most columns.
MAX_LINE, MAX_COLUMNS = 100_000, 1000
#: How many rows the layout of a file is worked out from.
SAMPLE = 300
#: Coordinates that have no title are looked for in so many columns.
SEARCHED_COLUMNS = 60
#: Is called again and again while a file is read, and may raise to stop that.
Pulse = Callable[[], None]

_EARLY_DIGIT = re.compile(r"\D{0,9}\d")
#: N1, P.12 and E 20 are the names of points far more often than coordinates.
_NAME = re.compile(r"[A-Za-z][A-Za-z\d]*|[^\W\d_]+[ .-]*\d{1,3}(\.\d\d?)?|\d{1,3} ?[^\W\d_NSEW]+")
#: What a wrong separator leaves of two numbers. One more space may stand for a leading zero.
_TWO_NUMBERS = re.compile(r"\d   +\d|\d  \d\d|\d{4} \d")


class Row(NamedTuple):
    """A row that is not empty: its line number, its stripped cells, and how it was written."""

    line: int
    cells: list[str]
    text: str
    #: Why the row is no point, if the format of the file says so.
    fault: str = ""

    def cell(self, at: int) -> str:
        """Return a cell, which is empty past the end of the row."""
        return self.cells[at] if at < len(self.cells) else ""


class Table(ABC):
    """A file that can be read more than once."""

    #: What was found out about the file, for the log.
    description = ""
    #: The share of the file read so far.
    progress = 0.0
    #: Whether cells end at any space, so that a description at the end may come as several.
    is_loose = False
    #: Whether the point in 402.213 is surely a decimal mark.
    has_decimal_points = False
    #: The titles of the columns, in a format that fixes them.
    titles: tuple[str, ...] = ()
    #: The label that has been taken off the cells of a column, such as the X of X=5655798.
    labels: Mapping[int, str] = {}

    @abstractmethod
    def rows(self) -> Iterator[Row]:
        """Yield the rows from the start."""

    def close(self) -> None:  # noqa: B027
        """Let go of the file, if it is kept open between readings."""

    def holds_points(self, angles: bool) -> bool:
        """Tell whether one of the first rows could hold a position."""
        return any(is_data(row.cells, angles) for row in islice(self.rows(), SAMPLE))


def numeric_value(cell: str, angles: bool) -> float | None:
    """Return the length, or else the angle, that a cell could be."""
    if len(cell) > 64 or not _EARLY_DIGIT.match(cell):
        return None
    number = split_length(cell)[0] if len(cell) > 6 or cell[0].isdigit() else cell
    for mark in ".,":
        with suppress(GaussKruegerError):
            return parse_number(number, mark)
    if angles and not _NAME.fullmatch(cell.replace("度", "°")) and not _TWO_NUMBERS.search(cell):
        with suppress(GaussKruegerError):
            return written_angle(cell).degrees
    return None


def is_data(cells: list[str], angles: bool) -> bool:
    """Tell whether a row could hold a position."""
    found = (cell for cell in cells[:MAX_COLUMNS] if numeric_value(cell, angles) is not None)
    return len(list(islice(found, 2))) == 2


def check_width(columns: int) -> None:
    """Refuse a row of more than `MAX_COLUMNS`."""
    if columns > MAX_COLUMNS:
        raise LimitError(
            tr(
                "The file has over {most:,} columns. Give one point on each line.",
                most=MAX_COLUMNS,
            )
        )


def no_such_sheet(sheet: str, names: list[str]) -> GaussKruegerError:
    """Return the error for a workbook that lacks the chosen sheet."""
    return GaussKruegerError(
        tr(
            "The workbook has no sheet “{sheet}”. Choose one of: {names}.",
            sheet=sheet,
            names=", ".join(names),
        )
    )
