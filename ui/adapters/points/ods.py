"""Makes an ods workbook safe for GDAL to load.

Rows and cells may carry a count of repeats. Spreadsheets pad a sheet to its full size that way,
which GDAL often refuses; and a few bytes can stand for more cells than fit in memory.
"""

from __future__ import annotations

import re
import zipfile

from ....core.errors import LimitError
from ....core.points.table import MAX_COLUMNS, Pulse
from ....core.translation import tr

#: The most cells with a value.
MAX_CELLS = 1_000_000
_ROW_START = b"<table:table-row"
_CELL = re.compile(rb"<table:table-cell\b[^<>]*>")
_REPEATED = re.compile(rb"""(?<=-repeated=["'])\d{1,12}""")
#: A longer run of empty rows or cells is padding.
_PADDING = MAX_COLUMNS // 2


def copy_without_padding(path: str, copy: str, pulse: Pulse) -> None:
    """Write the content of a workbook to `copy`, or refuse it for its number of cells."""
    with zipfile.ZipFile(path) as archive:
        start, *rows = archive.read("content.xml").split(_ROW_START)
    cells = 0
    with zipfile.ZipFile(copy, "w") as archive, archive.open("content.xml", "w") as content:
        content.write(start)
        for row in rows:
            pulse()
            tag, end, rest = row.partition(b">")
            filled = sum(_repeats(cell) for cell in _CELL.findall(rest) if b"value-type" in cell)
            cells += filled * _repeats(tag)
            if cells > MAX_CELLS:
                raise LimitError(
                    tr(
                        "The workbook is too large: it has over {most:,} cells. "
                        "Save the sheet as CSV.",
                        most=MAX_CELLS,
                    )
                )
            rest = _CELL.sub(lambda cell: _unpadded(cell[0]), rest)
            content.write(_ROW_START + (tag if filled else _unpadded(tag)) + end + rest)


def _repeats(tag: bytes) -> int:
    found = _REPEATED.search(tag)
    return int(found[0]) if found else 1


def _unpadded(tag: bytes) -> bytes:
    is_padding = _repeats(tag) > _PADDING and b"value-type" not in tag
    return _REPEATED.sub(b"1", tag) if is_padding else tag
