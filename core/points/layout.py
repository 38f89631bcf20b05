"""Works out from the first rows of a point list where everything in it is."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import GaussKruegerError, LimitError
from ..notation.angles import read_angle
from ..notation.numbers import parse_number
from ..numerics.arrays import Array
from .headers import columns_named, field_names, named_pair
from .placing import Placing
from .table import MAX_COLUMNS, Row, is_data, numeric_value


@dataclass(frozen=True)
class Choices:
    """What the user has settled. None and the empty text leave it to be found out."""

    decimal: str = ""
    #: The header's line number; 0 for no header.
    header_line: int | None = None
    easting_first: bool | None = None
    #: Columns by name, or by number from 1. A height column of "0" means none.
    easting: str = ""
    northing: str = ""
    height: str = ""
    packed: bool = False


@dataclass(frozen=True)
class Layout:
    """Rows from `first_line` on are points. The columns count from 0."""

    names: list[str]
    first_line: int
    header_line: int
    decimal: str
    easting: int
    northing: int
    height: int | None


def find_layout(sample: Sequence[Row], placing: Placing, choices: Choices, loose: bool) -> Layout:
    """Return the layout, or refuse to guess it. `loose` is the table's `is_loose`."""
    angles = placing.angles
    data = [
        row
        for row in sample
        if row.line > (choices.header_line or 0) and is_data(row.cells, angles)
    ]
    if not data:
        raise GaussKruegerError(
            "No row with two coordinates was found. Check that this is a point list, and that the "
            f"CRS is right: it takes {'angles' if angles else 'numbers, not angles'}. Then try "
            "choosing the separator."
        )
    if max(len(row.cells) for row in sample) > MAX_COLUMNS:
        raise LimitError(f"The file has over {MAX_COLUMNS:,} columns. Give one point on each line.")
    numeric = _numeric_columns(data, angles)
    # A title may hold a date and a job number, but not in the columns of the points.
    data = [row for row in data if _hits(row, numeric, angles) >= max(2, len(numeric) // 2)] or data
    header, first_line = _find_header(sample, data, numeric, angles, choices.header_line)
    data = [row for row in data if row.line >= first_line] or data
    titles = [cell.lstrip("#/ ") for cell in header.cells] if header else []
    if loose and header:
        titles = _without_loose_marks(titles)
    widths = sorted(_filled(row.cells) for row in data)
    titles = titles[: _filled(titles)]
    width = max(len(titles), widths[len(widths) // 2 if header else -1])
    if loose:
        width = min(width, max(len(titles), max(numeric, default=0) + 1 + (not titles)))
    titles += [""] * (width - len(titles))
    east, north, is_named = _find_pair(data, titles, numeric, placing, choices)
    decimal = choices.decimal or _find_decimal(data, (east, north))
    if not (choices.easting and choices.northing):
        if choices.easting_first is not None:
            east, north = sorted((east, north), reverse=not choices.easting_first)
        elif not is_named and not _is_easting_first(data, east, north, placing, choices.packed):
            east, north = north, east
    height = _find_height(titles, numeric - {east, north}, max(east, north), choices, bool(header))
    if not header:
        roles = {0: "point", max(east, north, height or 0) + 1: "description", height: "height"}
        roles |= dict(zip((east, north), placing.axis_names))
        titles = [roles.get(at, "") for at in range(width)]
    if height in (east, north) or east == north:
        raise GaussKruegerError("One column is chosen twice. Give each its own.")
    names = field_names(titles)
    return Layout(names, first_line, header.line if header else 0, decimal, east, north, height)


def _cell(row: Row, at: int) -> str:
    return row.cells[at] if at < len(row.cells) else ""


def _filled(cells: list[str]) -> int:
    return max((at + 1 for at, cell in enumerate(cells) if cell), default=0)


def _hits(row: Row, numeric: set[int], angles: bool) -> int:
    return sum(numeric_value(_cell(row, at), angles) is not None for at in numeric)


def _without_loose_marks(titles: list[str]) -> list[str]:
    """Drop a comment mark, and join units such as "(m)" to the name before them."""
    joined: list[str] = []
    for title in filter(None, titles):
        if joined and title[0] in "([":
            joined[-1] += f" {title}"
        else:
            joined.append(title)
    return joined


def _numeric_columns(data: Sequence[Row], angles: bool) -> set[int]:
    filled, numbers = Counter[int](), Counter[int]()
    for row in data:
        for at, cell in enumerate(row.cells):
            filled[at] += bool(cell)
            numbers[at] += numeric_value(cell, angles) is not None
    return {at for at, count in numbers.items() if count > filled[at] / 2}


def _find_header(
    sample: Sequence[Row], data: Sequence[Row], numeric: set[int], angles: bool, line: int | None
) -> tuple[Row | None, int]:
    """Return the header, if there is one, and the line on which the points start."""
    if line:
        if header := next((row for row in sample if row.line == line), None):
            return header, line + 1
        raise GaussKruegerError(f"Line {line} is empty or far down. Give the header's line number.")
    for row in sample[:100] if line is None else ():
        if _hits(row, numeric, angles) >= 2 and row.line > data[len(data) // 2].line:
            break
        everywhere = range(len(row.cells))
        if (
            len(row.cells) > 1
            and _hits(row, numeric, angles) == 0
            and _names_coordinates(row, everywhere)
        ):
            later = [other for other in sample if row.line < other.line < data[0].line]
            if not any(_names_coordinates(other, range(len(other.cells))) for other in later):
                return row, row.line + 1
    first = data[0].line
    for row in reversed([row for row in sample if row.line < first]):
        spans_the_table = all(_cell(row, at) for at in sorted(numeric)[:3])
        if spans_the_table and _hits(row, numeric, angles):
            first = row.line  # a point with a slip in it
        elif spans_the_table and line is None and len(row.cells) <= len(data[0].cells) + 2:
            if any(map(str.isalpha, row.text)):
                return row, row.line + 1
        else:
            break
    return None, first


def _names_coordinates(row: Row, among: range) -> bool:
    try:
        return named_pair(row.cells, among, True) is not None
    except GaussKruegerError:
        return True


def _column(choice: str, titles: Sequence[str]) -> int:
    names = [title.casefold() for title in titles]
    if choice.strip().casefold() in names:
        return names.index(choice.strip().casefold())
    if choice.strip() in map(str, range(1, len(titles) + 1)):
        return int(choice) - 1
    raise GaussKruegerError(
        f"There is no column “{choice}”. Give a number from 1 to {len(titles)}"
        + (f", or one of: {', '.join(filter(None, titles))}." if any(titles) else ".")
    )


def _values(data: Sequence[Row], at: int, angles: bool) -> Array:
    return np.array([numeric_value(_cell(row, at), angles) for row in data], float)


def _find_pair(
    data: Sequence[Row], titles: list[str], numeric: set[int], placing: Placing, choices: Choices
) -> tuple[int, int, bool]:
    """Return the coordinate columns, and whether the first is known to be the easting."""
    if choices.easting or choices.northing:
        if not (choices.easting and choices.northing):
            raise GaussKruegerError("Only one coordinate column is given. Give both, or neither.")
        return _column(choices.easting, titles), _column(choices.northing, titles), True
    if named := named_pair(titles, numeric, placing.angles):
        return named
    if not placing.angles and all(
        columns_named(role, titles, range(len(titles))) for role in ("latitude", "longitude")
    ):
        raise GaussKruegerError(
            "The columns are latitude and longitude, but the CRS is projected. "
            "Choose a geographic CRS, such as EPSG:4326."
        )
    columns = sorted(numeric)
    if len(columns) > 2 and columns[0] == 0:
        whole = [np.mean([_cell(row, at).isdigit() for row in data]) > 0.5 for at in columns[:3]]
        small = np.mean(_values(data, 0, placing.angles) < 100_000) > 0.5
        if whole[0] and (small or not all(whole[1:])):
            del columns[0]  # the points' numbers
    pairs = list(zip(columns, columns[1:]))
    if not pairs:
        raise GaussKruegerError(
            "No two columns hold coordinates. Give the separator or the columns."
        )
    for first, second in pairs:
        a, b = (_values(data, at, placing.angles) for at in (first, second))
        if max(placing.share_near(a, b), placing.share_near(b, a)) > 0:
            return first, second, False
    return (*pairs[0], False)


def _find_decimal(data: Sequence[Row], columns: tuple[int, int]) -> str:
    def readable(cells: list[str], mark: str) -> int:
        count = 0
        for cell in cells:
            try:
                parse_number(re.sub(r"[^\d.,]", "", cell), mark)
                count += 1
            except GaussKruegerError:
                continue
        return count

    for cells in (
        [_cell(r, at) for r in data for at in columns],
        [c for r in data for c in r.cells],
    ):
        if lead := readable(cells, ",") - readable(cells, "."):
            return "," if lead > 0 else "."
    return "."


def _is_easting_first(
    data: Sequence[Row], first: int, second: int, placing: Placing, packed: bool
) -> bool:
    for row in data if placing.angles else ():
        for at, letters in ((first, "EW"), (second, "NS")):
            try:
                if letter := read_angle(_cell(row, at), packed).hemisphere:
                    return letter in letters
            except GaussKruegerError:
                continue
    return placing.is_easting_first(*(_values(data, at, placing.angles) for at in (first, second)))


def _find_height(
    titles: list[str], numeric: set[int], last: int, choices: Choices, has_header: bool
) -> int | None:
    if choices.height:
        return None if choices.height.strip() == "0" else _column(choices.height, titles)
    if has_header:
        return next(iter(columns_named("height", titles, numeric)), None)
    return last + 1 if last + 1 in numeric else None
