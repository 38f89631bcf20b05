"""Writes rows of cells to a text file, or through GDAL to a workbook."""

from __future__ import annotations

import re
import zipfile
import zlib
from collections.abc import Iterable, Sequence
from typing import Any

from osgeo import ogr

from ....core.errors import LimitError
from ....core.points.table import Pulse
from ....core.points.writer import Cell, Dialect, Number
from ....core.translation import tr, translatable
from ..raster.calls import checked, failure

#: All that a sheet holds, less the header.
MAX_SHEET_ROWS = 1_048_575
#: Spreadsheets keep 15 digits of a number.
_LONGEST_NUMBER = 10**15
_NOT_WRITTEN = translatable(
    "The point list could not be written: {reason}. Choose a folder that you may write to, on a "
    "disk with room."
)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_text(
    path: str, names: Sequence[str], rows: Iterable[Sequence[Cell]], dialect: Dialect
) -> None:
    """Write UTF-8, with the byte-order mark by which spreadsheets recognise it."""
    try:
        with open(path, "w", encoding="utf-8-sig", errors="replace", newline="") as file:
            file.write(dialect.line(names))
            for row in rows:
                file.write(dialect.line(row))
    except OSError as error:
        raise failure(_NOT_WRITTEN, error.strerror or str(error)) from error


def write_workbook(
    path: str, names: Sequence[str], rows: Iterable[Sequence[Cell]], pulse: Pulse
) -> None:
    """Write one sheet. Its text cells are typed as text, so none can be a formula."""
    table, texts = [], set[int]()
    for row in rows:
        table.append([_sheet_value(cell) for cell in row])
        texts.update(at for at, cell in enumerate(table[-1]) if isinstance(cell, str))
        check_sheet_size(len(table))
    with checked(_NOT_WRITTEN):
        workbook = ogr.GetDriverByName("XLSX").CreateDataSource(path)
        if workbook is not None:
            try:
                _add_sheet(workbook, names, texts, table, pulse)
            finally:
                if hasattr(workbook, "Close"):  # from GDAL 3.8
                    workbook.Close()
                del workbook
    # GDAL writes on closing, and an old one says nothing if that fails.
    if _rows_in(path, pulse) < len(table):
        raise failure(_NOT_WRITTEN, tr("the workbook is incomplete"))


def check_sheet_size(count: int) -> None:
    """Refuse more points than a sheet holds."""
    if count > MAX_SHEET_ROWS:
        raise LimitError(
            tr("A sheet holds {most:,} points. Save this layer as CSV.", most=MAX_SHEET_ROWS)
        )


def _sheet_value(cell: Cell) -> str | float | None:
    if isinstance(cell, Number):
        return round(cell.value, cell.decimals)
    if isinstance(cell, str):
        return _NOT_IN_XML.sub(" ", cell)
    return str(cell) if cell is not None and abs(cell) >= _LONGEST_NUMBER else cell


def _add_sheet(
    workbook: Any, names: Sequence[str], texts: set[int], table: list[list[Any]], pulse: Pulse
) -> None:
    sheet = workbook.CreateLayer("points", geom_type=ogr.wkbNone)
    for at, name in enumerate(names):
        sheet.CreateField(ogr.FieldDefn(name, ogr.OFTString if at in texts else ogr.OFTReal))
    definition = sheet.GetLayerDefn()
    for row in table:
        pulse()
        feature = ogr.Feature(definition)
        for at, cell in enumerate(row):
            if cell is not None:
                feature.SetField(at, str(cell) if at in texts else float(cell))
        sheet.CreateFeature(feature)


def _rows_in(path: str, pulse: Pulse) -> int:
    """Read a workbook back and count its rows; -1 if any part of it is damaged."""
    count = 0
    try:
        with zipfile.ZipFile(path) as archive:
            for name in {*archive.namelist(), "xl/workbook.xml", "[Content_Types].xml"}:
                with archive.open(name) as member:
                    while lines := member.readlines(1 << 16):
                        pulse()
                        count += sum(line.count(b"</row>") for line in lines)
    except (OSError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
        return -1
    return count
