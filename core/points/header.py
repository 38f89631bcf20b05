"""Finds where the points of a list start, and the header above them."""

from __future__ import annotations

import re
import statistics
from collections import Counter
from collections.abc import Sequence
from itertools import dropwhile, zip_longest
from typing import NamedTuple

from ..errors import GaussKruegerError
from ..translation import tr
from .axes import are_parts
from .columns import Column
from .spaced_titles import apart, joined
from .table import Row, check_width, is_data, numeric_value
from .titles import PAIRS, read_title
from .vocabulary import AXES

_ALIGNED = re.compile(r"\S(  |\t)")
_DIRECTION = re.compile(r"[(\[]?(°|º|deg) ?[NSEWO][)\]]?")


class Body(NamedTuple):
    """The sampled `rows` that look like points, and a title or nothing for each column."""

    rows: list[Row]
    titles: list[str]
    #: 0 if there is no header.
    header_line: int
    first_line: int


def find_body(sample: Sequence[Row], angles: bool, loose: bool, header_line: int | None) -> Body:
    """Split the first rows into titles, header and points. `loose` is the table's `is_loose`."""
    check_width(max((len(row.cells) for row in sample), default=0))
    data = [row for row in sample if row.line > (header_line or 0) and is_data(row.cells, angles)]
    if not data:
        raise _no_points(angles)
    search = _Search(sample, data, angles, loose)
    header, first_line = search.header(header_line)
    data = [row for row in search.data if row.line >= first_line] or search.data
    titles = search.titles(header) if header else []
    widths = sorted(_filled(row.cells) for row in data)
    width = max(len(titles), widths[len(widths) // 2 if header else -1])
    if loose:  # further words belong to the description
        last_number = max(search.numeric, default=0)
        width = min(width, max(len(titles), last_number + (1 if titles else 2)))
    titles += [""] * (width - len(titles))
    return Body(data, titles, header.line if header else 0, first_line)


def _no_points(angles: bool) -> GaussKruegerError:
    if angles:
        return GaussKruegerError(
            tr(
                "No row with two coordinates was found. Check that this is a point list, and that "
                "the CRS is right: it takes angles. Then try choosing the separator."
            )
        )
    return GaussKruegerError(
        tr(
            "No row with two coordinates was found. Check that this is a point list, and that the "
            "CRS is right: it takes numbers, not angles. Then try choosing the separator."
        )
    )


def _filled(cells: list[str]) -> int:
    return max((at + 1 for at, cell in enumerate(cells) if cell), default=0)


class _Search:
    def __init__(self, sample: Sequence[Row], data: list[Row], angles: bool, loose: bool) -> None:
        self._sample, self._angles, self._loose = sample, angles, loose
        # The row with the most digits in the later half is surely a point.
        model = max(data[len(data) // 2 :], key=lambda row: sum(map(str.isdigit, row.text)))
        numbers = [(at, numeric_value(cell, angles)) for at, cell in enumerate(model.cells)]
        numbers.sort(key=lambda entry: -len(model.cells[entry[0]]))
        self._longest = [(at, value) for at, value in numbers if value is not None][:2]
        data = list(dropwhile(self._is_title, data))
        filled, counts = Counter[int](), Counter[int]()
        for row in data:
            filled.update(at for at, cell in enumerate(row.cells) if cell)
            counts.update(at for at, cell in enumerate(row.cells) if self._is_number(cell))
        #: The columns that hold numbers.
        self.numeric = {at for at, count in counts.items() if count > filled[at] / 2}
        # A title may hold a date and a job number, but not in the columns of the points.
        usual = [at for at in self.numeric if counts[at] > len(data) / 2]
        self.data = [row for row in data if self._hits(row) >= max(2, len(usual) // 2)] or data

    def header(self, line: int | None) -> tuple[Row | None, int]:
        """Return the header, if there is one, and the line on which the points start."""
        if line:
            if header := next((row for row in self._sample if row.line == line), None):
                return header, line + 1
            raise GaussKruegerError(
                tr("Line {line} is empty or far down. Give the header's line number.", line=line)
            )
        first, middle = self.data[0].line, self.data[len(self.data) // 2].line
        if line is None:
            named = [row for row in self._sample if row.line <= middle and self._names_pair(row)]
            above = [row for row in named if row.line <= first]
            # Rows of numbers above the header describe the job, unless they are like the points.
            if header := above[-1] if above else next(iter(named), None):
                return header, self._below(header)
        for row in reversed([row for row in self._sample if row.line < first]):
            spans_the_table = all(row.cell(at) for at in sorted(self.numeric)[:3])
            if not any(map(str.isalnum, row.text)):
                continue
            is_point = spans_the_table and self._hits(row) and not self._is_title(row)
            if is_point or self._is_shifted_point(row):
                first = row.line  # a point with a slip in it
            elif spans_the_table and line is None and self._is_header(row):
                return row, row.line + 1
            else:
                break
        return None, first

    def titles(self, row: Row) -> list[str]:
        """Return a row as the titles of the columns."""
        titles = [cell.lstrip("#/;%!* ") for cell in row.cells]
        if self._loose:
            titles = self._lined_up([title for title in titles if title])
        elif upper := self._upper_row(row):
            titles = [low or high for low, high in zip_longest(titles, upper.cells, fillvalue="")]
        if self._angles:
            titles = self._over_parts(self._with_directions(titles, row))
        return titles[: _filled(titles)]

    def _with_directions(self, titles: list[str], header: Row) -> list[str]:
        """Add units such as °W from the row below the titles."""
        for row in self._sample:
            if row.line == header.line + 1 and len(row.cells) == len(titles):
                units = [f" {cell}" if _DIRECTION.fullmatch(cell) else "" for cell in row.cells]
                return [title + unit for title, unit in zip(titles, units)]
        return titles

    def _over_parts(self, titles: list[str]) -> list[str]:
        """Leave minutes and seconds untitled, where one title stands over a whole angle."""
        width = statistics.median_low(len(row.cells) for row in self.data)
        spread: list[str] = []
        for at, title in enumerate(titles):
            is_short = len(spread) + len(titles) - at + 2 <= width
            is_angle = is_short and read_title(title).meanings & {*AXES}
            spread += [title, "", ""] if is_angle and self._has_parts(len(spread)) else [title]
        return spread

    def _has_parts(self, at: int) -> bool:
        return are_parts([Column(each, "", self.data, True) for each in range(at, at + 3)])

    def _upper_row(self, header: Row) -> Row | None:
        """Return the first of two rows of titles, if it is there that the height is named."""
        for row in self._sample:
            if row.line == header.line - 1:
                gaps = [row.cell(at) for at in self.numeric if at and not header.cell(at)]
                return row if any(read_title(cell).names("height") for cell in gaps) else None
        return None

    def _lined_up(self, words: list[str]) -> list[str]:
        """Match words to columns, where spaces stand both between titles and inside them."""
        if len(words) > 1:  # two titles may be just one space apart
            words = [part for word in words for part in apart(word)]
        widths = [len(row.cells) for row in self.data]
        width = statistics.median_high(widths)
        titles = joined(words, width, max(widths))
        if titles and len(titles) < width and read_title(titles[0]).meanings & {*AXES}:
            first = Column(0, "", self.data, self._angles)
            if first.counts or not first.is_numeric:  # the names have no title
                titles.insert(0, "")
        return titles

    def _is_number(self, cell: str) -> bool:
        return numeric_value(cell, self._angles) is not None

    def _hits(self, row: Row) -> int:
        return sum(self._is_number(row.cell(at)) for at in self.numeric)

    def _is_title(self, row: Row) -> bool:
        """Tell whether a row has words, and nothing like the two longest numbers of a point."""
        for at, usual in self._longest:
            value = numeric_value(row.cell(at), self._angles)
            is_whole = row.cell(at).lstrip("-").isdigit()
            if value is not None and (not is_whole or abs(value - usual) < abs(usual) / 2 + 400):
                return False
        return any(map(str.isalpha, row.text)) and not self._is_shifted_point(row)

    def _is_shifted_point(self, row: Row) -> bool:
        values = [value for cell in row.cells if (value := numeric_value(cell, self._angles))]
        return all(
            any(abs(value - usual) < abs(usual) / 100 for value in values)
            for _, usual in self._longest
        )

    def _names_pair(self, row: Row) -> bool:
        if len(row.cells) < 2 or self._hits(row) > len(self.numeric) - 2:
            return False
        titles = self.titles(row)
        named = {at: read_title(titles[at]) for at in self.numeric if at < len(titles)}
        if self._is_sentence(row):
            # East and North in it are titles only if they stand over the longest numbers.
            fits = len(row.cells) <= len(self.data[0].cells)
            named = {at: named[at] for at, _ in self._longest if at in named and fits}
        for pair in PAIRS:
            east, north = ([at for at in named if named[at].names(axis)] for axis in pair)
            if any(a != b for a in east for b in north):
                return True
        return False

    def _is_sentence(self, row: Row) -> bool:
        """Tell whether single spaces part the words, and several of the first are no titles."""
        if not self._loose or _ALIGNED.search(row.text.strip()):
            return False
        unknown = [word for word in row.cells[:4] if not read_title(word).meanings]
        return sum(sum(map(str.isalpha, word)) > 2 for word in unknown) > 1

    def _is_header(self, row: Row) -> bool:
        """Tell a header whose coordinates have unknown names from a title of as many words."""
        if self._hits(row) or len(row.cells) > len(self.data[0].cells) + 2:
            return False
        if not self._loose or _ALIGNED.search(row.text.strip()):
            return any(map(str.isalpha, row.text))
        titles = self.titles(row)
        known = [
            t for t in titles if len(t) < 3 or read_title(t).meanings & {*AXES, "name", "code"}
        ]
        return len(known) > len(titles) / 2 and not self._is_sentence(row)

    def _below(self, header: Row) -> int:
        """Return the first line after the header and its units."""
        line = header.line + 1
        for row in self._sample:
            if header.line < row.line < self.data[0].line:
                titles = [read_title(cell) for cell in row.cells if not _DIRECTION.fullmatch(cell)]
                if any(title.qualifiers and "minutes" not in title.meanings for title in titles):
                    break
                line = row.line + 1
        return line
